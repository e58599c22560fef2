"""How a run is made and what it keeps."""

from collections.abc import Hashable
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from netsurge.component import Component, parameter


def _as_names(names: Any) -> Any:
    return (names,) if isinstance(names, str) else names


Names = Annotated[tuple[Hashable, ...] | None, BeforeValidator(_as_names)]


class Record(Component):
    """What is kept over time. Envelopes are kept everywhere and at every step, whatever this says.

    ``Record(nodes=[], links=[])`` keeps the envelopes alone, in memory that does not grow.
    """

    nodes: Names = parameter(None, doc="The nodes to record; all unless given.")
    links: Names = parameter(None, doc="The links to record; all unless given.")
    probes: dict[str, tuple[Hashable, float]] = parameter(
        {}, doc="Points inside pipes, as `{name: (pipe, metres from its start)}`."
    )
    interval: float | None = parameter(
        None,
        unit="s",
        gt=0,
        doc="Time between rows, rounded down to whole steps; one step unless given.",
    )


class Settings(Component):
    """The options of `simulate`."""

    called = "A run"

    duration: float = parameter(unit="s", gt=0, doc="Time to simulate.")
    time_step: float | None = parameter(
        None, unit="s", gt=0, doc="Chosen for the network and its events unless given."
    )
    friction: Literal["steady", "quasi-steady"] = parameter(
        "steady", doc="`steady` keeps each pipe's initial factor; `quasi-steady` follows its law."
    )
    demands: Literal["pressure-dependent", "fixed"] = parameter(
        "pressure-dependent",
        doc="`pressure-dependent` demands follow the square root of pressure; `fixed` ones do not.",
    )
    cavitation: bool = parameter(
        True, doc="Cavities are not modelled. Pressures below vapour pressure draw a warning."
    )
    record: Record = parameter(Record(), doc="What is kept over time; everything unless given.")
    threads: int | None = parameter(None, ge=1, doc="The most threads to use. One is used.")
