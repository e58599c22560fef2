"""Pure functions and fluids: friction, wave speed, valve losses and pump curves."""
