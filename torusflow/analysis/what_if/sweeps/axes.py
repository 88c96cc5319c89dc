"""A sweep's axes: a parameter with its values, and the network at each point."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from torusflow.analysis.what_if.following.diagram import checked_values
from torusflow.analysis.what_if.sweeps.parameters import Parameter, parameter_of
from torusflow.model.arrays import Floats, frozen
from torusflow.model.checks import finite, whole
from torusflow.model.errors import InputError, LimitError
from torusflow.model.network import Network
from torusflow.model.text import parse_angle, parse_fraction, quoted

MAX_POINTS = 1001
FORM = "NAME=LOW:HIGH:POINTS, as in load=0:2:41"


@dataclass(frozen=True, eq=False)
class Axis:
    """A parameter and its values, which are spaced by equal factors if `log`."""

    parameter: Parameter
    values: Floats
    log: bool = False

    @classmethod
    def between(cls, parameter: Parameter, low: float, high: float, points: int, log: bool = False) -> "Axis":
        """Both ends are included."""
        what = parameter.kind.replace("gamma", "γ")
        if whole(points, "The number of points", 1) > MAX_POINTS:
            raise LimitError(f"The number of points is {points:,}. Give {MAX_POINTS:,} or fewer.")
        if points == 1 and low == high:
            return cls(parameter, frozen(np.array([finite(low, f"The {what}")])))
        if points == 1:
            raise InputError(f"One point can't include both ends of the {what}. Give two points or more.")
        values = checked_values(min(low, high), max(low, high), int(points) - 1, what)
        if log and values[0] <= 0:
            raise InputError(f"A log axis can't hold the {what} {values[0]:g}. Give positive ends.")
        if log:
            values[1:-1] = [
                float(f"{x:.12g}") for x in np.geomspace(values[0], values[-1], len(values))[1:-1]
            ]
        return cls(parameter, frozen(values if low < high else values[::-1].copy()), log)


def axis_of(network: Network, given: Any) -> Axis:
    """From the text of the command line, from (name, low, high, points), or from (name, values)."""
    if isinstance(given, Axis):
        return given
    if isinstance(given, str):
        return _parsed(network, given)
    if not isinstance(given, tuple | list) or len(given) not in (2, 4):
        raise InputError(f"The axis is {quoted(given)}. Give text of the form {FORM}, or (name, values).")
    parameter = parameter_of(network, given[0])
    if len(given) == 4:
        return Axis.between(
            parameter, finite(given[1], "The low end"), finite(given[2], "The high end"), given[3]
        )
    if not isinstance(given[1], Sequence | np.ndarray) or not 0 < len(given[1]) <= MAX_POINTS:
        raise InputError(f"The values of {parameter.name} must be a list of 1 to {MAX_POINTS:,} numbers.")
    values = np.array([finite(value, f"A value of {parameter.name}") for value in given[1]])
    if not ((np.diff(values) > 0).all() or (np.diff(values) < 0).all()):
        raise InputError(f"The values of {parameter.name} are not in order. Sort them, and drop repeats.")
    steps = np.diff(np.log(values)) if len(values) > 2 and values.min() > 0 else np.array([0, 1])
    return Axis(parameter, frozen(values), math.isclose(steps.min(), steps.max(), rel_tol=1e-6))


def _parsed(network: Network, text: str) -> Axis:
    match = re.fullmatch(r"(.+)=([^:=]+):([^:=]+):\s*([0-9]{1,12})\s*(:log)?", text.strip(), re.DOTALL)
    if not match:
        raise InputError(f"The axis {quoted(text)} can't be read. Write {FORM}.")
    parameter = parameter_of(network, match[1])
    low, high = (
        parse_angle(end) if parameter.unit == "angle" else parse_fraction(end, f"An end of {parameter.name}")
        for end in (match[2], match[3])
    )
    return Axis.between(parameter, low, high, int(match[4]), bool(match[5]))


def moved(network: Network, parameters: Sequence[Parameter], values: Sequence[float]) -> Network:
    """The network at one point."""
    for parameter, value in sorted(zip(parameters, values, strict=True), key=lambda pair: pair[0].relative):
        network = parameter.apply(network, float(value))
    return network
