"""Pumps in all four quadrants, in Suter's form, and their inertia.

With speed α, flow v, head h and torque β as shares of their rated values, ``h = (α² + v²) WH(x)``
and ``β = (α² + v²) WB(x)``, where ``x = π + atan2(v, α)``. Normal pumping lies between π and 3π/2,
and the rated point at 5π/4.
"""

import math
from collections.abc import Callable

import numpy as np

from netsurge.compiled import Floats

SHUTOFF, RATED, LOCKED = math.pi, 1.25 * math.pi, 1.5 * math.pi

# A radial pump, at every π/44. These are the figures that EDF's ThermoSysPro library gives as its
# complete characteristics; surge texts give them for a specific speed of 25 (rpm, m³/s, m).
# fmt: off
_HEADS = np.array([
    634, 643, 646, 640, 629, 613, 595, 575, 552, 533, 516, 505, 504, 510, 512, 522, 539, 559, 580,
    601, 630, 662, 692, 722, 753, 782, 808, 832, 857, 879, 904, 930, 959, 996, 1027, 1060, 1090,
    1124, 1165, 1204, 1238, 1258, 1271, 1282, 1288, 1281, 1260, 1225, 1172, 1107, 1031, 942, 842,
    733, 617, 500, 368, 240, 125, 11, -102, -168, -255, -342, -423, -494, -556, -620, -655, -670,
    -670, -660, -655, -640, -600, -570, -520, -470, -430, -360, -275, -160, -40, 130, 295, 430,
    550, 620, 634,
]) / 1000
_TORQUES = np.array([
    -684, -547, -414, -292, -187, -105, -53, -12, 42, 97, 156, 227, 300, 371, 444, 522, 596, 672,
    738, 763, 797, 837, 865, 883, 886, 877, 859, 838, 804, 758, 703, 645, 583, 520, 454, 408, 370,
    343, 331, 329, 338, 354, 372, 405, 450, 486, 520, 552, 579, 603, 616, 617, 606, 582, 546, 500,
    432, 360, 288, 214, 123, 37, -53, -161, -248, -314, -372, -580, -740, -880, -1000, -1120,
    -1250, -1370, -1490, -1590, -1660, -1690, -1770, -1650, -1590, -1520, -1420, -1320, -1230,
    -1100, -980, -820, -684,
]) / 1000
# fmt: on
_ANGLES = np.linspace(0, 2 * math.pi, len(_HEADS))
_NO_HEAD = _ANGLES[59] + _ANGLES[1] * _HEADS[59] / (_HEADS[59] - _HEADS[60])


def default_table(
    head: Callable[[float, float], float], runout: float, efficiency: float
) -> tuple[Floats, Floats, Floats]:
    """x, WH and WB for a pump whose normal quadrant is ``head(α, v)``, with no head at v =
    `runout`.

    The radial pump's WH is shifted to meet that quadrant at both its edges. Its WB is stretched so
    that the two run out at the same angle, and raised where the shaft would otherwise give less
    power than the liquid gains.
    """
    angles = np.linspace(0, 2 * math.pi, 4 * len(_HEADS) - 3)
    speed, flow = -np.cos(angles), -np.sin(angles)
    shifts = [0, head(1, 0) - _HEADS[44], head(0, 1) - _HEADS[66], 0]
    heads = np.interp(angles, _ANGLES, _HEADS)
    heads += np.interp(angles, [SHUTOFF / 2, SHUTOFF, LOCKED, 2 * math.pi], shifts)
    normal = np.flatnonzero((speed > 1e-9) & (flow > 1e-9))
    heads[normal] = [head(speed[i], flow[i]) for i in normal]
    edges = [0, RATED, SHUTOFF + math.atan(runout), LOCKED, 2 * math.pi]
    stretched = np.interp(angles, edges, [0, RATED, _NO_HEAD, LOCKED, 2 * math.pi])
    torques = np.interp(stretched, _ANGLES, _TORQUES)
    least = efficiency * heads[normal] * flow[normal] / speed[normal]
    torques[normal] = np.maximum(torques[normal], least)
    return angles, heads, torques


def estimated_inertia(power: float, rpm: float) -> float:
    """Of a pump and its motor, in kg m², from the shaft power in W: Thorley's regressions.

    ``0.03768 (P / N³)^0.9556 + 0.0043 (P / N)^1.48``, with P in kW and N in thousands of rpm. Real
    machines range from half to twice that.

    >>> round(estimated_inertia(50e3, 1450.0), 2)
    1.36
    """
    kilowatts, thousands = power / 1e3, rpm / 1e3
    return 0.03768 * (kilowatts / thousands**3) ** 0.9556 + 0.0043 * (kilowatts / thousands) ** 1.48
