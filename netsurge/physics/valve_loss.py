"""The loss that a valve adds as it closes, derived from the shape of its opening."""

import math

from netsurge.compiled import helper

GATE, GLOBE, BUTTERFLY, BALL = range(4)
SHAPES = {"gate": GATE, "globe": GLOBE, "butterfly": BUTTERFLY, "ball": BALL}


@helper
def open_share(shape: int, opening: float) -> float:
    """The share of the bore that is clear at `opening`, the share of the stroke from the seat.

    A gate is a disc that slides across the bore. A globe's plug lifts, baring a cylinder that
    equals the bore at full lift. A butterfly's disc turns through 90°. A ball's port slides across
    the bore, and the flow passes where the two circles overlap.
    """
    if shape == GATE:
        return (math.asin(opening) + opening * math.sqrt(1.0 - opening * opening)) * (2 / math.pi)
    if shape == BUTTERFLY:
        return 2.0 * math.sin(opening * (math.pi / 4)) ** 2
    if shape == BALL:
        angle = 4.0 * math.asin(math.sqrt(0.5 * opening))
        return (angle - math.sin(angle)) / math.pi
    return opening


@helper
def throttling_loss(shape: int, opening: float) -> float:
    """The loss coefficient, on the full bore's velocity, that is added at an `opening` above zero.

    The jet contracts to ``Cc = 0.63 + 0.37 α³`` of the clear share α (Weisbach) and expands again,
    losing ``(1 / (Cc α) − 1)²`` (Borda and Carnot). In a ball valve that happens twice.

    >>> round(throttling_loss(GATE, 0.5), 2), round(throttling_loss(BUTTERFLY, 0.5), 1)
    (1.69, 18.8)
    """
    share = open_share(shape, opening)
    loss = (1.0 / ((0.63 + 0.37 * share**3) * share) - 1.0) ** 2
    return 2.0 * loss if shape == BALL else loss
