"""The classical scheme: an elastic pipe of constant wave speed, at Courant number 1.

A pipe has as many reaches as whole steps fit its travel time. The remaining fraction of a step
delays each wave once, as it arrives, so the scheme is the same from either end.
"""

import numpy as np

from netsurge.compiled import Floats, Ints
from netsurge.physics.friction import HAZEN_WILLIAMS_POWER
from netsurge.schemes import quasi_steady, waves
from netsurge.schemes.base import Clock, Field, Group, Hook, Scheme
from netsurge.schemes.loss import HAZEN_WILLIAMS, POLYNOMIAL, losses


class Classical(Scheme):
    """Pipes of one or more reaches, all with the same friction law."""

    def __init__(self, group: Group) -> None:
        super().__init__(group)
        self.points = group.field.points
        self.joints = np.concatenate([[0], np.cumsum(self.points.reaches)])
        self.per_reach = 1 / (group.impedance * self.points.reaches)
        loss = group.loss.table
        drag, end_drag = (
            waves.Drag(linear=linear, quadratic=quadratic)
            for linear, quadratic in zip(
                self._lay_out(loss["linear"] * self.per_reach),
                self._lay_out(loss["quadratic"] * self.per_reach / group.impedance),
                strict=True,
            )
        )
        group.ends.admittance[:] = np.tile(1 / group.impedance, 2)
        self.waves = waves.Waves(
            slack=max(256, len(drag.linear) // 16),
            drag=drag,
            end_drag=end_drag,
            ends=group.ends,
            joint=np.concatenate([self.joints[:-1], self.joints[1:]]),
            delay=np.tile(group.delay, 2),
        )
        self.before = [Hook(waves.slide, self.waves), Hook(waves.advance, self.waves)]
        self.after = [Hook(waves.accept, self.waves)]
        self._fill(group.field)
        if loss["law"][0] != POLYNOMIAL:
            self._follow_law(int(loss["law"][0]))

    def _lay_out(self, values: Floats) -> tuple[Floats, Floats]:
        """Each pipe's value at its interior points, with zero at the joints; and at its ends."""
        interior = np.append(np.repeat(values, self.points.reaches), 0.0)
        interior[self.joints] = 0.0
        return interior, np.tile(values, 2)

    def _slots(self) -> Ints:
        """Where each point of the field lies in the waves' arrays."""
        return self.points.spread(self.joints[:-1]) + self.points.index()

    def _fill(self, field: Field) -> None:
        """Set the waves as they have just left each point of `field`."""
        points, state, slots = self.points, self.waves, self._slots()
        potential, flow = field.values["potential"], field.values["flow"]
        thrust = points.spread(self.group.impedance) * flow
        pipe = points.spread(np.arange(len(points.reaches)))
        loss = losses(self.group.loss, flow, pipe) / points.reaches[pipe]
        count = len(state.drag.linear)
        state.forward, state.backward = np.zeros((2, count + state.slack))
        forward, backward = waves.aligned(state)
        forward[np.delete(slots, points.last)] = (
            np.delete(potential + thrust - loss, points.last) / 2
        )
        backward[np.delete(slots, points.first)] = (
            np.delete(potential - thrust + loss, points.first) / 2
        )
        state.lowest = np.zeros(count)
        state.lowest[slots] = potential
        state.highest = state.lowest.copy()
        arriving = [(potential - thrust)[points.first], (potential + thrust)[points.last]]
        remembered = field.memory.get("arrived")
        state.arrived = np.concatenate(arriving) if remembered is None else remembered[points.ends]
        if self.group.loss.table["law"][0] != POLYNOMIAL:
            share = np.divide(loss, thrust, out=np.zeros_like(loss), where=thrust != 0)
            state.drag.linear[slots] = share - state.drag.quadratic[slots] * np.abs(thrust)

    def _follow_law(self, code: int) -> None:
        loss, impedance = self.group.loss.table, self.group.impedance
        scale = loss["scale"] * self.per_reach
        if code == HAZEN_WILLIAMS:
            scale /= impedance ** (HAZEN_WILLIAMS_POWER - 1)
        columns = map(self._lay_out, (scale, loss["reynolds"] / impedance, loss["roughness"]))
        points, ends = (
            quasi_steady.Law(law=code, scale=scale, reynolds=reynolds, roughness=roughness)
            for scale, reynolds, roughness in zip(*columns, strict=True)
        )
        friction = quasi_steady.QuasiSteady(waves=self.waves, points=points, ends=ends)
        self.before.insert(1, Hook(quasi_steady.update_points, friction))
        self.after.insert(0, Hook(quasi_steady.update_ends, friction))

    def _taps(self, slots: Ints, admittance: Floats) -> waves.Taps:
        potential, flow = np.zeros((2, len(slots)))
        taps = waves.Taps(
            waves=self.waves, point=slots, admittance=admittance, potential=potential, flow=flow
        )
        waves.read(taps, Clock())
        return taps

    def tap(self, pipe: int, point: int) -> tuple[int, int]:
        here = slice(pipe, pipe + 1)
        taps = self._taps(self.joints[here] + point, 1 / self.group.impedance[here])
        self.after.append(Hook(waves.read, taps))
        return taps.potential.ctypes.data, taps.flow.ctypes.data

    def interior(self) -> Field:
        taps = self._taps(self._slots(), self.points.spread(1 / self.group.impedance))
        arrived = np.zeros(self.points.count)
        arrived[self.points.ends] = self.waves.arrived
        values = {"potential": taps.potential, "flow": taps.flow}
        return Field(self.points, values, {"arrived": arrived})

    def extremes(self) -> tuple[Floats, Floats]:
        slots = self._slots()
        return self.waves.lowest[slots], self.waves.highest[slots]

    def unstable(self) -> Ints:
        ends, drag = self.group.ends, self.waves.end_drag
        share = drag.linear + drag.quadratic * np.abs(ends.inflow / ends.admittance)
        return np.flatnonzero(share > 1.0) % len(self.points.reaches)
