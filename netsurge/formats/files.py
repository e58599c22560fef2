"""Reads and writes a network in any known format, which the path tells.

The modules for tables are many, and are imported only when a file needs them.
"""

import datetime
import os
from pathlib import Path
from typing import Any

from netsurge.core import capture
from netsurge.core.collector import collector_paused
from netsurge.core.signatures import takes
from netsurge.errors import InputError, suggest
from netsurge.formats.declared import options_of
from netsurge.formats.inp.reader import read_inp
from netsurge.formats.long_section import completion
from netsurge.formats.reading import Reading
from netsurge.model.checks import checked
from netsurge.model.network import Network
from netsurge.model.options import NETWORK_OPTIONS, OPTION_FIELDS, CurtainOptions

AnyPath = str | os.PathLike[str]


def as_path(path: Any, caller: str) -> Path:
    """The argument of a function that takes a file or a folder."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"{caller} takes the path of a file or a folder, not {path!r:.60}.")
    return Path(path)


@collector_paused()
def read_network(path: Path, reading: Reading, options: dict[str, Any]) -> Network:
    """As `read`, but with no warning: its notes are in the network's origin."""
    if path.suffix.lower() != ".inp" or path.is_dir():
        from netsurge.formats.tabular import read_tabular

        if (network := read_tabular(path, reading, options)) is not None:
            return network
    if reading.columns:
        raise InputError(f"{path}: columns is for tables. An INP file has none to explain.")
    network = read_inp(path, reading.encoding, reading.at, reading.wave_speed)
    network.graph.update({name: getattr(CurtainOptions(**options), name) for name in options})
    return network


@takes(Reading, *NETWORK_OPTIONS, unset=OPTION_FIELDS)
def read(
    path: AnyPath,
    *,
    wave_speed: float | None = None,
    at: str | float | datetime.timedelta | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: dict[str, str] | None = None,
    **options: Any,
) -> Network:
    """Read a network from an EPANET INP file, a folder of CSV tables, a workbook or a GeoJSON file.

    A CSV file or a workbook with a column of chainages is a long section, and gives a main from
    the node `START` to the node `END`, to which you add a source and an outlet.

    Any option of a `Network` that is given here, such as `fluid`, takes the place of the file's.
    """
    known = [*Reading.model_fields, *OPTION_FIELDS]
    if misspelt := [name for name in options if name not in known]:
        raise InputError(*(f"read has no option {n!r}.{suggest(n, known)}" for n in misspelt))
    file = as_path(path, "read")
    if isinstance(options.get("fluid"), str | dict):
        options |= options_of({"fluid": options["fluid"]})
    if file.suffix.lower() == ".toml":
        raise InputError(f"{file}: this is a case file. Read it with read_case.")
    reading = Reading(
        wave_speed=wave_speed, at=at, encoding=encoding, decimal=decimal, columns=columns
    )
    network = read_network(file, reading, options)
    lacking = [text[0].upper() + text[1:] for text in completion.lacking(network)]
    if notes := [*network.graph["origin"].notes, *lacking]:
        lead = "" if str(file) in notes[0] else f"{file}: "
        capture.warn(lead + " ".join(notes))
    return network


def _write(network: Network, path: Path) -> list[str]:
    from netsurge.formats.inp.writer import write_inp
    from netsurge.formats.tables.writer import clashing_names
    from netsurge.formats.tabular import write_tabular

    elements = checked(network)
    if clashes := clashing_names(elements):
        raise InputError(*clashes)
    return (write_inp if path.suffix.lower() == ".inp" else write_tabular)(elements, path)


def write(network: Network, path: AnyPath) -> list[str]:
    """Write a network as a folder of CSV tables; or as ``.xlsx``, ``.inp`` or ``.geojson``.

    What the format cannot hold is returned, a sentence each, and is also warned of. A file that
    netsurge did not write, or that was edited since, is never replaced.
    """
    file = as_path(path, "write")
    losses = _write(network, file)
    if losses:
        capture.warn(f"{file}: {' '.join(losses)}")
    return losses
