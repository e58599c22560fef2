"""The classical scheme: an elastic pipe of constant wave speed, at Courant number 1.

This sets a group of pipes up for the step in `characteristics`, which derives these equations:

    C⁺:  (φ + B ṁ)[i] = (φ + B ṁ − loss)[i − 1], one step earlier
    C⁻:  (φ − B ṁ)[i] = (φ − B ṁ + loss)[i + 1], one step earlier

A pipe of length L has ``reaches = floor(L / (a Δt))``. The fraction of a step that is left over is
its `delay`, which each wave meets once, as it arrives, so the scheme is the same from either end.
Each reach has an equal part of the pipe's `Loss`. In terms of b_flow = B ṁ that gives

    ReachFriction.linear = Loss.linear / (B × reaches)
    ReachFriction.quadratic = Loss.quadratic / (B² × reaches)

Every other model of a liquid is a pass: a kernel that changes the same waves at a set place in the
step, and runs only in the pipes that ask for it. `Classical.line_up` puts them in this order:

    leaving    The waves leave their points: unsteady friction, `Quasi2D`, `Compressible`
    slide      They move on by one reach
    arriving   They arrive: quasi-steady friction, creep, `FreeGas`
    advance    Friction and the envelope, and then the cavities
    offering   A model corrects the lines that the ends offer to the junctions
"""

import numpy as np

from netsurge.compiled import Floats, Ints, Rows, addresses, padded
from netsurge.compiled.intrinsics import LANES
from netsurge.schemes.base import (
    CavityInputs,
    Clock,
    FrictionPlace,
    Hook,
    PipeField,
    PipeGroup,
    Scheme,
    Wall,
)
from netsurge.schemes.friction import quasi_steady, unsteady
from netsurge.schemes.friction.steady_loss import POLYNOMIAL, losses
from netsurge.schemes.friction.unsteady_models import Unsteadiness
from netsurge.schemes.liquid import cavities, characteristics, creep
from netsurge.schemes.liquid.delays import delays_of


class Classical(Scheme):
    """Pipes of one or more reaches, all with the same friction law.

    Waves are launched at the start of the next step, which reads the same memory anyway; or
    `at_once`, if some pass will look for them sooner.
    """

    def __init__(self, group: PipeGroup, *, at_once: bool = False) -> None:
        super().__init__(group)
        self.points = group.field.points
        self.joints = np.concatenate([[0], np.cumsum(self.points.reaches)])
        self.share = 1 + group.delay / self.points.reaches
        """By pipe: the steps of travel that each reach stands for."""
        self.leaving: list[Hook] = []
        self.arriving: list[Hook] = []
        self.offering: list[Hook] = []
        """Passes over the waves as they leave the points and as they arrive, and over the lines."""
        self.own_extremes: dict[str, Floats] = {}
        """Any `extremes` that a pass keeps."""
        self._cavities: cavities.Cavities | None = None
        self.waves = self._still_waves()
        b_flow = self._fill(group.field)
        self.after.append(Hook(characteristics.accept, self.waves))
        (self.after if at_once else self.leaving).append(Hook(characteristics.launch, self.waves))
        if group.loss.table["law"][0] != POLYNOMIAL:
            self._follow_law()
        if group.wall:
            self._add_creep(group.wall)
        if group.unsteadiness:
            self._add_unsteadiness(group.unsteadiness, b_flow)
        self._step = (
            self._add_cavities(group.cavity_inputs)
            if group.cavity_inputs
            else [Hook(characteristics.advance, self.waves)]
        )
        self.line_up()

    def line_up(self) -> None:
        """Put the passes in their order."""
        slide = Hook(characteristics.slide, self.waves)
        self.before = [*self.leaving, slide, *self.arriving, *self._step, *self.offering]

    def _still_waves(self) -> characteristics.Waves:
        group, loss = self.group, self.group.loss.table
        per_reach = 1 / (group.impedance * self.points.reaches)
        linear, quadratic = (
            loss["linear"] * per_reach,
            loss["quadratic"] * per_reach / group.impedance,
        )
        count, slack = self.joints[-1] + 1, max(256, self.joints[-1] // 16)
        group.ends.admittance[:] = np.tile(1 / group.impedance, 2)
        kept, like = self._chunks()
        friction = characteristics.ReachFriction(
            linear=padded(self._inside(linear)[kept]),
            quadratic=padded(self._inside(quadratic)[kept]),
        )
        return characteristics.Waves(
            c_plus=padded(np.zeros(count + slack)),
            c_minus=padded(np.zeros(count + slack)),
            slack=slack,
            friction=friction,
            like=like,
            alarmed=np.zeros(len(like) + 1, np.int64),
            end_friction=characteristics.ReachFriction(
                linear=np.tile(linear, 2), quadratic=np.tile(quadratic, 2)
            ),
            ends=group.ends,
            joint=np.concatenate([self.joints[:-1], self.joints[1:]]),
            delays=delays_of(group.delay, self.points.reaches),
        )

    def _chunks(self) -> tuple[np.ndarray | slice, Ints]:
        """The points whose friction is kept, and `Waves.like`. A chunk that lies within a pipe has
        the friction of the one before it, if that does too."""
        first = np.arange(0, self.joints[-1] + 1, LANES)
        if self.group.loss.table["law"][0] != POLYNOMIAL:
            return slice(None), first
        is_new = np.zeros(len(first) + 1, bool)
        is_new[self.joints // LANES] = is_new[self.joints // LANES + 1] = True
        kept = np.repeat(is_new, LANES)[: self.joints[-1] + 1]
        return kept, LANES * (np.cumsum(is_new[:-1]) - 1)

    def _inside(self, values: Floats, at_joints: float = 0.0) -> Floats:
        """Each pipe's value at its interior points, in the waves' arrays."""
        counts = self.points.reaches.copy()
        counts[-1] += 1
        interior = np.repeat(values, counts, axis=-1)
        interior[..., self.joints] = at_joints
        return interior

    def slots(self) -> Ints:
        """Where each point of the field lies in the waves' arrays."""
        return self.points.spread(self.joints[:-1]) + self.points.index()

    def _fill(self, field: PipeField) -> Floats:
        """Set the waves as they have just left each point of `field`. Return their difference."""
        points, state, slots = self.points, self.waves, self.slots()
        potential = field.values["potential"]
        b_flow = points.spread(self.group.impedance) * field.values["flow"]
        pipe = points.spread(np.arange(len(points.reaches)))
        loss = losses(self.group.loss, field.values["flow"], pipe) / points.reaches[pipe]
        for wave, sign, arrivals in zip(
            characteristics.aligned(state), (1, -1), (points.last, points.first), strict=True
        ):
            wave[np.delete(slots, arrivals)] = (
                np.delete(potential + sign * (b_flow - loss), arrivals) / 2
            )
        state.lowest = padded(np.zeros(self.joints[-1] + 1))
        state.lowest[slots] = potential
        state.highest = padded(state.lowest)
        state.delays.arrived = (
            potential[points.ends] + np.repeat([-1, 1], len(points.last)) * b_flow[points.ends]
        )
        state.leaving = (potential + (b_flow - loss))[points.ends] / 2
        state.leaving[len(points.last) :] = (potential - (b_flow - loss))[points.last] / 2
        if self.group.loss.table["law"][0] != POLYNOMIAL:
            share = np.divide(loss, b_flow, out=np.zeros_like(loss), where=b_flow != 0)
            state.friction.linear[slots] = share - state.friction.quadratic[slots] * np.abs(b_flow)
            state.end_friction.linear[:] = share[
                points.ends
            ] - state.end_friction.quadratic * np.abs(b_flow[points.ends])
        self.memory |= {name: getattr(state, name) for name in ("c_plus", "c_minus", "leaving")}
        self.memory |= {"arrived": state.delays.arrived, "held": state.delays.held}
        self.memory |= {"slid": state.view("slid"), "inflow": state.ends.inflow}
        self.tallies |= {"lowest": state.lowest, "highest": state.highest}
        return b_flow - loss

    def _follow_law(self) -> None:
        group = self.group
        tables, law = quasi_steady.tabulate(group.loss, group.impedance, self.points.reaches)
        tables.waves = self.waves
        tables.ends = quasi_steady.Law(**{name: np.tile(values, 2) for name, values in law.items()})
        inside = {name: self._inside(values) for name, values in law.items()}
        inside["table"][self.joints] = law["table"][0]
        tables.points = quasi_steady.Law(**inside)
        self.arriving.append(Hook(quasi_steady.update_points, tables))
        self.after.insert(0, Hook(quasi_steady.update_ends, tables))
        self.memory |= {
            "friction": self.waves.friction.linear,
            "end friction": self.waves.end_friction.linear,
        }

    def _add_creep(self, wall: Wall) -> None:
        by_point = Wall(self._inside(wall.strength), self._inside(wall.pace, 1.0))
        scale = self._inside(self.group.impedance / (2 * self.points.reaches))
        state = creep.creep_at(by_point, scale, self.waves.lowest)
        interior = creep.InteriorCreep(waves=self.waves, creep=state, lift=np.zeros(len(scale)))
        self.leaving.append(Hook(creep.release, interior))
        self.arriving.append(Hook(creep.strain_wall, interior))
        self.memory |= creep.arrays_of(state, "wall") | {"wall lift": interior.lift}

    def _add_unsteadiness(self, terms: Unsteadiness, b_flow: Floats) -> None:
        hook, memory = unsteady.along(self.waves, self.group, terms, b_flow)
        self.leaving.append(hook)
        self.memory |= unsteady.arrays_of(memory)

    def _add_cavities(self, cavity_inputs: CavityInputs) -> list[Hook]:
        vapour = np.empty(self.joints[-1] + 1)
        vapour[self.slots()] = cavity_inputs.vapour
        vapour[self.joints] = -np.inf
        self._cavities = state = cavities.cavities_in(self.waves, vapour, cavity_inputs)
        self.leaving.append(Hook(cavities.release, state))
        self.memory |= {
            "cavities": state.cavities.table,
            "open": state.open,
            "alarm": self.waves.alarm,
        }
        self.tallies["cavity records"] = state.records.table
        return [
            Hook(characteristics.advance_with_alarms, self.waves),
            Hook(cavities.size_cavities, state),
        ]

    def begin(self) -> None:
        super().begin()
        if self._cavities:
            cavities.begin_records(self._cavities)

    def _taps(self, slots: Ints, admittance: Floats) -> characteristics.Taps:
        potential, flow = np.zeros((2, len(slots)))
        taps = characteristics.Taps(
            waves=self.waves, point=slots, admittance=admittance, potential=potential, flow=flow
        )
        characteristics.read(taps, Clock())
        return taps

    def tap(self, pipe: int, point: int) -> tuple[int, int]:
        here = slice(pipe, pipe + 1)
        taps = self._taps(self.joints[here] + point, 1 / self.group.impedance[here])
        self.after.append(Hook(characteristics.read, taps))
        return taps.potential.ctypes.data, taps.flow.ctypes.data

    def samples(self, pipes: Ints, points: Ints) -> tuple[Ints, list[Hook]]:
        taps = self._taps(self.joints[pipes] + points, 1 / self.group.impedance[pipes])
        return addresses(taps.potential), [Hook(characteristics.read, taps)]

    def cavity_volumes(self) -> Floats | None:
        return self._cavities.volume if self._cavities else None

    def interior(self) -> dict[str, Floats]:
        taps = self._taps(self.slots(), self.points.spread(1 / self.group.impedance))
        return {"potential": taps.potential, "flow": taps.flow}

    def extremes(self) -> dict[str, Floats]:
        slots = self.slots()
        found = {"lowest": self.waves.lowest[slots], "highest": self.waves.highest[slots]}
        if self._cavities:
            records = self._cavities.records.table
            least = np.where(records["seen"], records["lowest"], np.inf)[slots]
            found["lowest"] = np.minimum(found["lowest"], least)
            found["largest"] = records["largest"][slots]
            found["parted_at"] = np.where(records["seen"], records["parted_at"], np.inf)[slots]
        return found | self.own_extremes

    def friction_places(self) -> list[Rows[FrictionPlace]]:
        state, count, impedance = self.waves, len(self.points.reaches), self.group.impedance
        per_reach, pipes = 1 / (impedance * self.points.reaches), np.arange(count)
        at_joints = state.like[self.joints // LANES] + self.joints % LANES
        return [
            Rows(
                FrictionPlace,
                count,
                pipe=pipes,
                linear=friction.linear.ctypes.data + friction.linear.itemsize * first,
                quadratic=friction.quadratic.ctypes.data + friction.quadratic.itemsize * first,
                count=copies,
                linear_scale=per_reach,
                quadratic_scale=per_reach / impedance,
            )
            for friction, first, copies in (
                (state.friction, at_joints[:-1] + 1, np.diff(at_joints) - 1),
                (state.end_friction, pipes, 1),
                (state.end_friction, pipes + count, 1),
            )
        ]

    def unstable(self) -> Ints:
        ends, friction = self.group.ends, self.waves.end_friction
        share = friction.linear + friction.quadratic * np.abs(ends.inflow / ends.admittance)
        return np.flatnonzero(share > 1.0) % len(self.points.reaches)
