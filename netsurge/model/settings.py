"""How a run is made and what it keeps."""

from collections.abc import Hashable, Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from netsurge.core.component import Component, Phase, parameter
from netsurge.errors import Problem
from netsurge.physics.cavity import Cavitation
from netsurge.schemes.friction.unsteady_models import STEADY_FRICTIONS, Friction


def _as_names(names: Any) -> Any:
    many = isinstance(names, Iterable) and not isinstance(names, str)
    return tuple(names) if many else None if names is None else (names,)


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
        doc="The time between rows, rounded down to whole steps; one step unless given.",
    )


class Method(Component):
    """The options of a `Simulation`."""

    called = "A run"

    time_step: float | None = parameter(
        None,
        unit="s",
        gt=0,
        doc="The time step. Unless given, it is chosen for the network and its events.",
    )
    friction: Friction = parameter(
        "steady",
        doc="The model of friction. `steady` keeps each pipe's friction factor until its flow "
        "settles at another. `quasi-steady` follows the friction law at every instant. "
        "`unsteady` adds Zielke's or Vardy and Brown's convolution, by the Reynolds number. "
        "Or name a model: `zielke`, `vardy-brown` or `brunone`, or give a `VardyBrown`, a "
        "`Brunone` or a `WaveDamping`. A pipe's `friction_model` overrides this, and a gas "
        "always follows its friction law.",
    )
    demands: Literal["pressure-dependent", "fixed"] = parameter(
        "pressure-dependent",
        doc="How demands respond: `pressure-dependent` demands follow the square root of the "
        "pressure, and `fixed` ones do not. A network's own `demand_model` overrides this.",
    )
    cavitation: bool | Cavitation = parameter(
        True,
        doc="Whether the liquid can boil, by the discrete gas cavity model. Give a `Cavitation` "
        "to set that model's parameters.",
    )
    holes_per_reach: int | None = parameter(
        None,
        ge=1,
        only_for="gas",
        doc="The most holes of a hose to group in one reach: 10 unless given, and 1 to run hole by "
        "hole. It shortens the automatic step.",
    )
    record: Record = parameter(
        Record(),
        doc="A `Record` of what to keep over time. Unless given, every node and link is kept at "
        "every step.",
    )
    threads: int | None = parameter(
        None,
        ge=1,
        doc="The most threads to use; up to eight unless given. Each needs 20,000 grid points, "
        "and results do not depend on their number.",
    )

    def misfits(self, phase: Phase) -> list[Problem]:
        unsteady = phase == "gas" and self.friction not in STEADY_FRICTIONS
        fault = "Unsteady friction is for a liquid only. In a gas, leave friction out."
        return super().misfits(phase) + [Problem(fault, "friction")] * unsteady

    @property
    def cavities(self) -> Cavitation | None:
        """The cavity model, if there is one."""
        return Cavitation() if self.cavitation is True else self.cavitation or None


class RunSettings(Method):
    """The options of `simulate`."""

    duration: float | None = parameter(
        None,
        unit="s",
        gt=0,
        doc="The time to simulate. Unless given, the run goes on until its extremes have stopped "
        "growing.",
    )
    tolerance: float | None = parameter(
        None,
        gt=0,
        lt=1,
        doc="The share of the largest surge to which the extremes must hold, such as 0.02. The "
        "step is halved until they do, and the result's `uncertainty` says what is left.",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.time_step and self.duration and self.time_step > self.duration:
            raise ValueError(
                f"time_step is {self.time_step:g} s, longer than the run. It is in seconds."
            )
        return self
