"""How far the time step has moved a run's extremes, and the runs that find that out."""
