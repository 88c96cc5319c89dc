"""How a sweep's parameter stands on an axis."""

import math
from typing import Any

from torusflow.analysis.what_if.sweeps.parameters import KINDS
from torusflow.model.network import Network


def parameter_unit(network: Network, kind: str) -> tuple[float, str]:
    """The factor from the library's unit to that of the axis, and its name."""
    if KINDS[kind].unit == "angle":
        return 180 / math.pi, " (°)"
    base = network.base_mva
    return (base, " (MW)") if KINDS[kind].unit == "flow" and base else (1.0, "")


def log_axis(low: float, high: float) -> dict[str, Any]:
    """Plotly's own ticks would call 0.2 "2"."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    if len(decades) > 5:
        return {"type": "log"}
    steps = (1, 2, 5) if high > 5 * low else range(1, 10)
    return {"type": "log", "tickvals": [float(f"{step}e{decade}") for decade in decades for step in steps]}
