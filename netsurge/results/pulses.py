"""Peaks that last only a few milliseconds."""

LONGEST_PULSE = 0.01
"""s. A peak that lasts no longer is called a pulse."""
PULSE_DEPTH = 0.1
"""A peak lasts while the pressure is within this share of its rise."""
