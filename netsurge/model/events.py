"""What happens during a run.

An event takes one setting from the value v₀ that it has at ``start`` to a target v₁, along
``v₀ + (v₁ − v₀) × fraction ** exponent``, or through a table. A later event on the same setting
takes over from wherever the earlier one has reached.
"""

from collections.abc import Hashable
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from netsurge.compiled import Floats
from netsurge.component import Component, Pairs, parameter, subject
from netsurge.devices.trim import Characteristic, check_loss_table
from netsurge.physics.tables import rises


class Event(Component):
    """The timing that every event has."""

    setting: ClassVar[str | None] = None
    """The parameter that holds the target, unless that is always `goal`."""
    goal: ClassVar[float] = 0.0
    limits: ClassVar[tuple[float, float]] = (0.0, 1.0)
    """The range of the setting."""

    start: float = parameter(0.0, unit="s", ge=0, doc="When it begins.")
    duration: float = parameter(0.0, unit="s", ge=0, doc="How long it takes; 0 is at once.")
    exponent: float = parameter(1.0, gt=0, doc="Above 1, it begins slowly and ends fast.")
    schedule: Pairs | None = parameter(
        None,
        unit="s, setting",
        doc="A Series or table of the setting against the time since `start`, to follow instead.",
    )

    @model_validator(mode="before")
    @classmethod
    def _series_as_target(cls, given: Any) -> Any:
        target = given.get(cls.setting)
        if np.ndim(target) > 0 and "schedule" not in given:
            return given | {cls.setting: None, "schedule": target}
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_loss_table(getattr(self, "characteristic", None))
        if self.setting is not None:
            self.one_of(self.setting, "schedule")
        if self.schedule is None:
            return self
        if self.duration or self.exponent != 1:
            raise ValueError("a schedule gives the timing: leave duration and exponent out.")
        times = [time for time, _ in self.schedule]
        if not (times and times[0] >= 0 and rises(times)):
            raise ValueError("schedule's times must be seconds that rise from 0 or later.")
        low, high = self.limits
        if not all(low <= value <= high for _, value in self.schedule):
            raise ValueError(f"schedule's values must lie between {low:g} and {high:g}.")
        return self

    @property
    def element(self) -> Hashable:
        """The name of what it acts on."""
        return getattr(self, self.positional()[0])

    @property
    def label(self) -> str:
        """Its kind and what it acts on, for messages."""
        return f"{type(self).__name__} {self.element}"

    @property
    def finish(self) -> float:
        """When it ends."""
        return self.start + (self.schedule[-1][0] if self.schedule else self.duration)

    def course(self, initial: float, times: Floats) -> Floats:
        """The setting at `times` after the start, given its value at the start.

        A schedule that begins later than 0 is reached by a straight line from that value.
        """
        elapsed = times - self.start
        if self.schedule is not None:
            lead = ((0.0, initial),) if self.schedule[0][0] > 0 else ()
            return np.interp(elapsed, *np.array(lead + self.schedule).T)
        target = getattr(self, self.setting) if self.setting else self.goal
        if self.duration == 0:
            return np.full(len(times), target)
        fraction = np.clip(elapsed / self.duration, 0.0, 1.0)
        fraction[fraction > 1 - 1e-12] = 1.0
        return target + (initial - target) * (1.0 - fraction**self.exponent)


class ValveEvent(Event):
    """An event that moves a valve's stroke."""

    valve: Hashable = subject(doc="A valve, or an `OutletValve` by its own or its node's name.")
    characteristic: Characteristic | None = parameter(
        None, doc="Replaces the valve's own from `start` on, with no jump in its loss."
    )


class CloseValve(ValveEvent):
    """Close a valve from its present opening."""


class OpenValve(ValveEvent):
    """Open a valve fully, also from closed."""

    goal = 1.0


class SetValve(ValveEvent):
    """Move a valve to an opening."""

    setting = "opening"

    opening: float | None = parameter(None, ge=0, le=1, doc="Share of its stroke from the seat.")


class ClosePipe(Event):
    """Close a full-bore valve, of no loss while open, at one end of a pipe."""

    pipe: Hashable = subject(doc="The pipe.")
    at: Hashable = parameter(None, doc="The node at that end; its end node unless given.")
    characteristic: Characteristic | None = parameter(
        None, doc="As a valve's; `gate` unless given."
    )


class SetDemand(Event):
    """Set a junction's demand. From `start` on it is drawn whatever the pressure."""

    setting = "flow"
    limits = (-np.inf, np.inf)

    node: Hashable = subject(doc="The junction.")
    flow: float | None = parameter(None, unit="m³/s", doc="Its outflow; negative for an inflow.")


class SetHead(Event):
    """Set the head of a reservoir or a tank."""

    setting = "head"
    limits = (-np.inf, np.inf)

    node: Hashable = subject(doc="The reservoir or tank.")
    head: float | None = parameter(None, unit="m", doc="Its head.")


class SetSpeed(Event):
    """Set a pump's speed. That also starts one that is closed."""

    setting = "speed"
    limits = (0.0, 10.0)

    pump: Hashable = subject(doc="The pump.")
    speed: float | None = parameter(None, ge=0, le=10, doc="Share of full speed.")


class StartPump(SetSpeed):
    """Bring a pump up to speed."""

    speed: float | None = parameter(1.0, gt=0, le=10, doc="Share of full speed.")

    @model_validator(mode="before")
    @classmethod
    def _schedule_instead(cls, given: Any) -> Any:
        return {"speed": None} | given if given.get("schedule") is not None else given


class TripPump(Event):
    """Cut a pump's power, and let it run down by its inertia.

    Given a `duration` or a `schedule`, its speed follows that to zero instead.
    """

    limits = (0.0, 10.0)

    pump: Hashable = subject(doc="The pump.")
    inertia: float | None = parameter(None, unit="kg m²", gt=0, doc="In place of the pump's own.")
    rpm: float | None = parameter(None, unit="rpm", gt=0, doc="In place of the pump's own.")

    @model_validator(mode="after")
    def _check_inertia(self) -> Self:
        if (self.inertia or self.rpm) and not self.coasts:
            raise ValueError("a duration or a schedule sets the speed: leave inertia and rpm out.")
        return self

    @property
    def coasts(self) -> bool:
        """Whether the torque equation sets the speed."""
        return self.finish == self.start and self.schedule is None


class Burst(Event):
    """Open a hole at a junction. The setting is the share of its final area."""

    goal = 1.0

    node: Hashable = subject(doc="The junction.")
    diameter: float | None = parameter(
        None, unit="m", gt=0, doc="Of the hole; half the widest bore at the node unless given."
    )
    area: float | None = parameter(None, unit="m²", gt=0, doc="Or the area of the hole.")
    discharge_coefficient: float = parameter(0.6, gt=0, le=1, doc="Cd of the hole.")

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        self.one_of("diameter", "area", required=False)
        return self


EVENTS: dict[str, type[Event]] = {
    kind.__name__: kind
    for kind in (
        *(CloseValve, OpenValve, SetValve, ClosePipe),
        *(SetDemand, SetHead, SetSpeed, StartPump, TripPump, Burst),
    )
}
