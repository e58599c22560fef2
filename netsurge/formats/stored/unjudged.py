"""The verdict of a result that was stored without one. It is made from what was kept, and is never
a pass if anything happened in the run."""

import re

from netsurge.results.result import Result, data_of
from netsurge.results.run_data import INCOMPLETE
from netsurge.results.verdict import Reason

_WARNINGS = {
    "liquid": r"At (.*), the (AirVessel|SurgeTank).* empties",
    "incomplete": re.escape(INCOMPLETE),
    "model": r"Draining is not modelled|below vapour pressure|open to flooding|had no way out",
}


def reasons_for(result: Result) -> list[Reason]:
    """What withholds a pass from it, besides limits of pressure."""
    from netsurge.curtain.assessment import assess_curtain

    reasons = [
        Reason(kind, warning, found[1] if found.groups() else None)
        for warning in result.warnings
        for kind, pattern in _WARNINGS.items()
        if (found := re.search(pattern, warning))
    ]
    is_curtain = len(getattr(result, "holes", ())) > 0 and not data_of(result).is_partial
    short = assess_curtain(result).rings.get("share_under_required") if is_curtain else None
    for ring in [] if short is None else short.index[short.fillna(0) > 0]:
        text = f"Ring {ring} is short of air as the run ends."
        reasons.append(Reason("air", text, ring, result.duration))
    text = (
        "It was stored by a version that did not check whether its duration was enough, or judge "
        "vessels and rings all through it. Run it again."
    )
    has_more = any(
        getattr(device, "reserve", 0) for _, device in data_of(result).layout.node_devices
    )
    return reasons + [Reason("duration", text)] * bool(result.events or is_curtain or has_more)
