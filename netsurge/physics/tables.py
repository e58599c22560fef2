"""Piecewise-linear tables."""

from itertools import pairwise

from netsurge.compiled import Floats, helper


@helper
def interpolate(xs: Floats, ys: Floats, x: float) -> tuple[float, float]:
    """The value and slope at `x` of the line through the points; the end segments extend."""
    low, high = 0, len(xs) - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if xs[middle] < x:
            low = middle
        else:
            high = middle
    slope = (ys[high] - ys[low]) / (xs[high] - xs[low])
    return ys[low] + slope * (x - xs[low]), slope


def rises(values: list[float], *, strictly: bool = True) -> bool:
    """Whether each value exceeds the one before it."""
    return all(b > a if strictly else b >= a for a, b in pairwise(values))
