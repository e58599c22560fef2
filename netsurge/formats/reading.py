"""The options with which a network's file is read."""

from typing import Any, Literal

from netsurge.core.component import Component, parameter
from netsurge.model.network import Network


class Reading(Component):
    """The options of `read`, besides those of a `Network`."""

    called = "read"

    wave_speed: float | None = parameter(
        None,
        unit="m/s",
        gt=0,
        doc="The wave speed of every pipe that has neither a wave speed nor a wall of its own. "
        "Unless it is given, a run takes 1000 m/s for those, and lists that among its "
        "assumptions.",
    )
    at: Any = parameter(
        None,
        doc='The time of an INP file\'s extended-period run to start from: `"07:30"` into that '
        'run, `"7:30 AM"` by its clock, or a number of seconds. It is time zero unless given.',
    )
    encoding: str | None = parameter(
        None,
        doc="The encoding of a text file that is not Unicode, such as `cp1251`; Windows-1252 "
        "unless given.",
    )
    decimal: Literal[".", ","] | None = parameter(
        None, doc='The decimal mark, `"."` or `","`, for a table whose numbers do not tell.'
    )
    columns: dict[str, str] | None = parameter(
        None,
        doc='What the headers of tables mean, where netsurge does not know: `{"GL": "elevation"}`. '
        'A unit may follow, as in `"diameter [mm]"`. An empty text keeps a column as your own.',
    )


def give_wave_speed(network: Network, wave_speed: float | None) -> None:
    """Set that of each pipe that has none, and no wall."""
    for *_, link in network.edges(data=True) if wave_speed else ():
        if link["kind"] == "pipe" and not link.keys() & {"wave_speed", "wall_thickness"}:
            link["wave_speed"] = wave_speed
