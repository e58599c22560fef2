"""The public way to run a transient."""

from collections.abc import Iterable
from typing import Any

from netsurge.core import capture
from netsurge.core.signatures import takes
from netsurge.formats import atomic
from netsurge.formats.files import AnyPath, as_path
from netsurge.formats.stored import folder
from netsurge.model.events import Event
from netsurge.model.network import Network
from netsurge.model.settings import Record, RunSettings
from netsurge.physics.cavity import Cavitation
from netsurge.results.result import Result
from netsurge.schemes.friction.unsteady_models import Friction
from netsurge.simulation.refinement import Progress, Refinement
from netsurge.transient.start import Initial, StartingPoint, as_list


@takes(RunSettings)
def simulate(
    network: Network,
    events: Event | Iterable[Event] = (),
    *,
    duration: float | None = None,
    time_step: float | None = None,
    tolerance: float | None = None,
    friction: Friction = "steady",
    demands: str = "pressure-dependent",
    cavitation: bool | Cavitation = True,
    holes_per_reach: int | None = None,
    initial: Initial = None,
    record: Record | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    save_to: AnyPath | None = None,
    **misspelt: Any,
) -> Result:
    """Run `events` on `network`. The result's `verdict` says whether it passes.

    Parameters
    ----------
    network
        The network. The run does not change it.
    events
        One event, such as a `CloseValve`, or a list of them.
    initial
        The state to start from, in place of a steady state that is solved anew. Give an earlier
        result on the same network to go on from its end: the clock starts again at zero, and
        valves, pumps, demands and bursts stay as that run left them. Or give the network's
        `SteadyState`. Or give a `FluidState` for each pipe, by name, and then the network needs no
        source. A pipe may also have ``(distance, state)`` pairs, or a function of distance.
    progress
        A function that is called several times a second with the share of the run that is done.
    save_to
        A folder to `save` the result in. Histories go there as they are made, so that memory does
        not grow with the run's length.
    """
    given = {
        "duration": duration,
        "time_step": time_step,
        "tolerance": tolerance,
        "friction": friction,
        "demands": demands,
        "cavitation": cavitation,
        "holes_per_reach": holes_per_reach,
        "record": record,
        "threads": threads,
    }
    runs = Refinement(StartingPoint(network, initial), as_list(events), given | misspelt, progress)
    if save_to is None:
        result = runs.result()
    else:
        place = as_path(save_to, "save_to")
        atomic.check_folder(place, folder.names_in(place))
        with atomic.replacing(place, folder.GROUP) as scratch, folder.filling(scratch) as store:
            runs.store = store
            result = runs.result()
            store.finish(result)
        result = folder.with_stored_histories(result, place)
    for warning in result.warnings:
        capture.warn(warning)
    return result
