"""The balance of flow at a junction, and the elimination that solves a cluster of them."""

import math

import networkx as nx
import numpy as np
import pytest
from support.networks import GRAVITY, HEAD, JOUKOWSKY, line

import netsurge as ns
from netsurge.extend import NodeDevice, NodeState, kernel, parameter
from netsurge.junctions import sparse

WEIGHT = ns.water().density * GRAVITY


@pytest.mark.parametrize("seed", range(5))
def test_the_plan_of_an_elimination_has_every_entry_that_it_fills(seed):
    """Eliminating a node couples all its neighbours. The solver cannot add an entry later."""
    graph = nx.gnm_random_graph(40, 70, seed=seed)
    turn, earlier, later = sparse.plan(40, *np.array(graph.edges).T)
    coupled = set()
    for node in np.argsort(turn).tolist():
        neighbours = list(graph[node])
        coupled |= {(node, other) for other in neighbours}
        graph.add_edges_from(nx.complete_graph(neighbours).edges)
        graph.remove_node(node)
    assert len(coupled) > 70
    assert set(zip(earlier.tolist(), later.tolist(), strict=True)) == coupled


@pytest.mark.parametrize("seed", range(5))
def test_parts_are_numbered_in_the_order_of_their_first_nodes(seed):
    start, end = np.random.default_rng(seed).integers(200, size=(2, 60 + 40 * seed))
    graph = nx.empty_graph(200)
    graph.add_edges_from(zip(start.tolist(), end.tolist(), strict=True))
    labels = sparse.components(200, start, end)
    found = [set(np.flatnonzero(labels == label)) for label in range(labels.max() + 1)]
    assert found == sorted(nx.connected_components(graph), key=min)


class FragileState(NodeState):
    limit: float


@kernel
def fragile_law(state: FragileState, potential: float) -> tuple[float, float]:
    return math.nan if potential > state.limit else 0.0, 0.0


class Fragile(NodeDevice):
    law = fragile_law
    limit: float = parameter(unit="Pa", doc="Above this, its law breaks down.")

    def state(self, site):
        return FragileState(limit=self.limit)


def test_a_failed_junction_solve_names_the_node_and_time_and_keeps_the_run_so_far():
    net = line()
    net.attach("J", Fragile(limit=(HEAD + 0.505 * JOUKOWSKY) * WEIGHT))
    with pytest.raises(
        ns.SolverError, match=r"junction J: no balance of flow was found at 0\.51 s"
    ) as caught:
        ns.simulate(net, ns.SetDemand("J", flow=0.0, duration=1.0), duration=3.0, time_step=0.01)
    kept = caught.value.result
    assert np.allclose(kept.head["J"], HEAD + JOUKOWSKY * np.linspace(0, 0.5, 51))
    assert np.isfinite(kept.envelope.to_numpy()).all()
    assert "The run is incomplete" in kept.summary()


def test_a_device_whose_kernel_does_not_fit_is_refused():
    @kernel
    def one_number(state: FragileState, potential: float) -> float:
        return 0.0

    class Wrong(Fragile):
        law = one_number

    net = line()
    net.attach("J", Wrong(limit=0.0))
    with pytest.raises(ns.InputError, match=r"Wrong\.law must be a @kernel"):
        ns.steady(net)
