"""The steady state of a network, as frames."""

import warnings

import numpy as np
import pandas as pd

from netsurge.errors import NetsurgeWarning, listing
from netsurge.hydraulics.balance import Balance, solve_balance
from netsurge.model.checks import checked
from netsurge.model.layout import Layout, kind_of
from netsurge.model.network import Network
from netsurge.physics.conditions import bore_area
from netsurge.results.frames import names_index
from netsurge.results.steady import SteadyState


def steady(network: Network) -> SteadyState:
    """Solve the steady state of `network`, by the laws that a transient starts from."""
    balance = solve_balance(Layout(checked(network)))
    notes = (*balance.warnings, *pressure_warnings(balance))
    for note in notes:
        warnings.warn(note, NetsurgeWarning, stacklevel=2)
    return SteadyState(_nodes(balance), _links(balance), notes, balance)


def pressure_warnings(balance: Balance) -> list[str]:
    """Name the junctions whose steady pressure the liquid could not hold."""
    layout = balance.layout
    pressure = balance.potential - layout.conditions.datum(layout.elevation)
    boiling = np.flatnonzero(pressure < layout.conditions.boiling_pressure)
    if not len(boiling):
        return []
    names = listing(layout.name_nodes(boiling[np.argsort(pressure[boiling])]))
    return [
        f"The steady pressure is below vapour pressure at {names}, down to "
        f"{pressure.min() / 1e3:,.0f} kPa. Check the elevations and demands there."
    ]


def _nodes(balance: Balance) -> pd.DataFrame:
    layout, conditions = balance.layout, balance.layout.conditions
    pressure = balance.potential - conditions.datum(layout.elevation)
    columns = {
        "kind": [kind_of(node) for node in layout.nodes],
        "elevation": layout.elevation,
        "head": balance.potential / conditions.weight,
        "pressure": pressure,
        "absolute_pressure": pressure + conditions.atmospheric_pressure,
        "demand": balance.demand / conditions.fluid.density,
        "outflow": balance.outflow / conditions.fluid.density,
    }
    return pd.DataFrame(columns, index=names_index(layout.node_names, "node"))


def _links(balance: Balance) -> pd.DataFrame:
    layout, conditions = balance.layout, balance.layout.conditions
    drop = balance.potential[layout.start] - balance.potential[layout.end]
    closed = layout.is_shut | (balance.held & (np.abs(drop) > 1e-2))
    status = np.where(closed, "closed", "open").astype(object)
    for link, device in layout.link_devices.items():
        barred = closed[link] and layout.barred[:, :, link].any()
        own = device.status(balance.link_states[link], balance.duty(link))
        status[link] = "closed" if barred and not balance.flow[link] else own
    flow = balance.flow / conditions.fluid.density
    diameter = np.array([getattr(link, "diameter", np.inf) for link in layout.links], dtype=float)
    columns = {
        "kind": [kind_of(link) for link in layout.links],
        "start": layout.name_nodes(layout.start),
        "end": layout.name_nodes(layout.end),
        "flow": flow,
        "velocity": flow / bore_area(diameter),
        "head_loss": drop / conditions.weight,
        "status": status,
    }
    return pd.DataFrame(columns, index=names_index(layout.link_names, "link"))
