"""Reads a network from a file of any known kind."""

import math
import os
import warnings
from numbers import Real
from pathlib import Path
from typing import Any

from netsurge.errors import InputError, NetsurgeWarning, suggest
from netsurge.formats.inp.reader import read_inp
from netsurge.model.network import Network


def read(
    path: str | os.PathLike[str], *, wave_speed: float | None = None, **misspelt: Any
) -> Network:
    """Read an EPANET INP file, as it stands at time zero.

    `wave_speed`, in m/s, is given to every pipe. Without it, a run takes 1000 m/s for each pipe
    that you have not described since, and lists that among its assumptions.
    """
    if misspelt:
        raise InputError(
            *(f"read has no option {n!r}.{suggest(n, ['wave_speed'])}" for n in misspelt)
        )
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read takes the path of a file, not {path!r:.60}.")
    if wave_speed is not None and not (isinstance(wave_speed, Real) and 0 < wave_speed < math.inf):
        raise InputError(f"wave_speed is {wave_speed!r}, and must be a number of m/s above 0.")
    network = read_inp(Path(path), wave_speed)
    if notes := network.graph["origin"].notes:
        warnings.warn(f"{path}: {' '.join(notes)}", NetsurgeWarning, stacklevel=2)
    return network
