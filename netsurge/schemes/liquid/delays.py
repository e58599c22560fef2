"""The fraction of a step that a wave needs beyond its pipe's whole reaches.

It is added once, at the end where the wave arrives. Let x be the wave that has crossed the reaches,
d the fraction, and ``change = x − x a step ago``. The junction receives

    y = x − d × change − (held − held a step ago)

The first two terms are linear interpolation. Alone they would round off every peak a little in each
pipe, which is the unsafe side. `held` makes up for that. Since y takes only its difference from
step to step, all that enters the pipe leaves it, so mass is conserved whatever `held` is.

A pipe of two reaches or more already holds the wave that will arrive next, and so `coming`, its
next change. With ``k = d (1 − d) / 2``, this gives interpolation by a cubic through four steps:

    held = k × ((2 − d) × coming + (1 + d) × change) / 3

A pipe of one reach cannot look ahead. It takes a recursive filter of second order instead, which
would lose nothing at all if `_LOSSLESS` were 1:

    held = k × (1 + a) × change − a × held a step ago,    a = _LOSSLESS × (1 − d) / (1 + d)

Either would ring behind a sharp front. So y is kept between x and its value a step ago, and
whatever that keeps back stays in `held`. Where `coming` is known, `held` is also limited to what
the next step can release, ``d × coming``. The cubic is then Leonard's (1991) limited QUICKEST
scheme. A front never overshoots, a still wave stays still, and with d = 0 nothing is changed.
"""

import numpy as np

from netsurge.compiled import Floats, Ints, Struct, helper, larger, smaller

_LOSSLESS = 0.9
"""Just under 1, so that a zigzag from step to step dies away."""


class Delays(Struct):
    """By pipe end."""

    fraction: Floats
    by_coming: Floats
    """What `coming` is multiplied by in `held`."""
    feedback: Floats
    """a; zero in a pipe that can look ahead."""
    now: Floats
    next: Floats
    arrived: Floats
    """x at this step, at the next and at the last."""
    held: Floats


def delays_of(fraction: Floats, reaches: Ints) -> Delays:
    """For pipes of so many whole `reaches`: all their starts, then all their ends."""
    d, looks_ahead = np.tile(fraction, 2), np.tile(reaches > 1, 2)
    return Delays(
        fraction=d,
        by_coming=np.where(looks_ahead, d * (1 - d) * (2 - d) / 6, 0.0),
        feedback=np.where(looks_ahead, 0.0, _LOSSLESS * (1 - d) / (1 + d)),
        **{name: np.zeros(len(d)) for name in ("now", "next", "arrived", "held")},
    )


@helper
def _between(value: float, one: float, other: float) -> float:
    return smaller(larger(value, smaller(one, other)), larger(one, other))


@helper
def delay(delays: Delays, received: Floats) -> None:
    """Give every end its y, once `now` and `next` are filled in."""
    for end in range(len(received)):
        wave, before, held = delays.now[end], delays.arrived[end], delays.held[end]
        d, a, by_coming = delays.fraction[end], delays.feedback[end], delays.by_coming[end]
        change, coming = wave - before, delays.next[end] - wave
        by_change = 0.5 * d * (1.0 - d) * (1.0 + a) - by_coming
        wanted = by_coming * coming + by_change * change - a * held
        releasable = _between(wanted, 0.0, d * coming)
        wanted = wanted if a > 0.0 else releasable
        linear = wave - d * change
        delayed = _between(linear - (wanted - held), before, wave)
        received[end], delays.arrived[end] = delayed, wave
        delays.held[end] = held + (linear - delayed)
