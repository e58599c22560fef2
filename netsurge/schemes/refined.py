"""The classical scheme, with the passes that a pipe's model and its damping add."""

from dataclasses import replace

from netsurge.schemes import compressible, damping, free_gas, quasi_2d
from netsurge.schemes.base import Ends, Group
from netsurge.schemes.classical import Classical
from netsurge.schemes.friction_models import Friction, WaveDamping
from netsurge.schemes.models import Compressible, PipeModel, Quasi2D, free_gas_of
from netsurge.schemes.passes import Course


def refined(group: Group, course: Course, model: PipeModel | None, friction: Friction) -> Classical:
    """For liquid pipes of one model and one friction."""
    gas, outer, law = free_gas_of(model), group.ends, group.loss
    if gas or isinstance(model, Compressible):
        group = replace(group, ends=_inner(outer), boiling=None if gas else group.boiling)
    if isinstance(model, Quasi2D):
        group = quasi_2d.with_fittings_alone(group, course)
    scheme = Classical(group, at_once=True)
    if isinstance(model, Quasi2D):
        quasi_2d.fit(scheme, course, law, model)
    if isinstance(friction, WaveDamping):
        damping.fit(scheme, course, friction)
    if gas:
        free_gas.fit(scheme, course, outer, gas)
    if isinstance(model, Compressible):
        compressible.fit(scheme, course, outer)
    scheme.line_up()
    return scheme


def _inner(outer: Ends) -> Ends:
    """Ends for the waves alone, which a pass then turns into those that the junctions see."""
    own = ("inflow", "characteristic", "admittance")
    copies = {name: getattr(outer, name).copy() for name in own}
    return Ends(node=outer.node, potential=outer.potential, **copies)
