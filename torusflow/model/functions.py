"""Flow functions: how the flow along an edge depends on its angle δ."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from torusflow.model.arrays import Floats
from torusflow.model.checks import finite
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_FOURIER_TERMS
from torusflow.model.text import quoted

# At π itself an edge has two angles, +π and −π, so γ stays below it.
BELOW_PI = math.pi - 1e-8


class FlowFunction(ABC):
    """An odd function h, increasing on [−limit, limit]. Methods take angles in [−π, π]."""

    name: str

    @abstractmethod
    def __call__(self, delta: ArrayLike) -> Floats:
        """h(δ)."""

    @abstractmethod
    def slope(self, delta: ArrayLike) -> Floats:
        """h′(δ)."""

    @abstractmethod
    def energy(self, delta: ArrayLike) -> Floats:
        """H(δ), where H′ = h. It is 0 at δ = 0 unless the user gave H."""

    @property
    @abstractmethod
    def limit(self) -> float:
        """The largest γ such that h increases on [−γ, γ]."""


@dataclass(frozen=True)
class Linear(FlowFunction):
    """h(δ) = δ."""

    name = "linear"

    def __call__(self, delta: ArrayLike) -> Floats:
        return np.array(delta, dtype=float)

    def slope(self, delta: ArrayLike) -> Floats:
        return np.ones_like(delta, dtype=float)

    def energy(self, delta: ArrayLike) -> Floats:
        return self(delta) ** 2 / 2

    @property
    def limit(self) -> float:
        return BELOW_PI


@dataclass(frozen=True)
class Fourier(FlowFunction):
    """h(δ) = Σ b_k sin(kδ), with k counted from 1. The sine is the series (1,).

    >>> round(Fourier((1, 0.15)).limit, 4)
    1.3082
    """

    coefficients: tuple[float, ...]

    def __post_init__(self) -> None:
        if not isinstance(self.coefficients, list | tuple | np.ndarray) or not len(self.coefficients):
            raise InputError("A Fourier series needs a list of coefficients, such as [1, 0.15].")
        if len(self.coefficients) > MAX_FOURIER_TERMS:
            raise LimitError(f"A Fourier series may have {MAX_FOURIER_TERMS} terms. Drop the last ones.")
        terms = tuple(finite(b, f"Fourier coefficient {k}") for k, b in enumerate(self.coefficients, 1))
        object.__setattr__(self, "coefficients", terms)
        object.__setattr__(self, "name", "sin" if terms == (1,) else f"Fourier {list(terms)}")

    def __call__(self, delta: ArrayLike) -> Floats:
        return self._series(delta, lambda k, x: np.sin(k * x))

    def slope(self, delta: ArrayLike) -> Floats:
        return self._series(delta, lambda k, x: k * np.cos(k * x))

    def energy(self, delta: ArrayLike) -> Floats:
        # 2 sin²(x/2) is 1 − cos x without the cancellation near 0.
        return self._series(delta, lambda k, x: 2 * np.sin(k * x / 2) ** 2 / k)

    def _series(self, delta: ArrayLike, term: Callable[[int, Floats], Floats]) -> Floats:
        x = np.asarray(delta, dtype=float)
        total = self.coefficients[0] * term(1, x)
        for k, b in enumerate(self.coefficients[1:], 2):
            total = total + b * term(k, x)
        return total

    @property
    def limit(self) -> float:
        return _series_limit(self)


@lru_cache(maxsize=4096)
def _series_limit(series: Fourier) -> float:
    """h′ is a polynomial in cos δ, so its roots give every change of sign, however narrow."""
    terms = np.array([0, *series.coefficients]) * np.arange(len(series.coefficients) + 1)
    noise = 1e-13 * np.abs(terms).sum()
    if not noise:
        return 0.0
    roots = np.polynomial.chebyshev.chebroots(np.polynomial.chebyshev.chebtrim(terms, noise))
    cuts = np.unique([0, math.pi, *np.arccos(np.clip(roots.real, -1, 1))])
    slopes = series.slope((cuts[:-1] + cuts[1:]) / 2)
    first = int(np.argmax(slopes < -noise))
    return float(cuts[first]) if (slopes[:first] > noise).any() else 0.0


SINE = Fourier((1.0,))
LINEAR = Linear()


def as_function(spec: Any) -> FlowFunction:
    """The flow function for "sin", "linear", {"fourier": [...]} or a Python callable."""
    if isinstance(spec, FlowFunction):
        return spec
    if isinstance(spec, str) and spec in ("sin", "linear"):
        return SINE if spec == "sin" else LINEAR
    if isinstance(spec, Mapping) and set(spec) == {"fourier"}:
        return Fourier(spec["fourier"])
    if spec is np.sin or spec is math.sin:
        return SINE
    if callable(spec):
        return Custom(spec)
    raise InputError(
        f'The function {quoted(spec)} is unknown. Use "sin", "linear" or {{"fourier": [1, 0.2]}}.'
    )


def function_spec(function: FlowFunction) -> str | dict[str, Sequence[float]]:
    """The inverse of `as_function`, for files."""
    if function in (SINE, LINEAR):
        return function.name
    if isinstance(function, Fourier):
        return {"fourier": list(function.coefficients)}
    raise InputError(
        f"The Python function {function.name} can't be saved. Use a Fourier series in its place."
    )


@dataclass(frozen=True)
class Custom(FlowFunction):
    """A Python callable h, with its derivative and its energy H if they are known.

    The callables may take single numbers or arrays. The limit comes from 4,096 samples
    of [0, π], so a dip narrower than their spacing goes unseen.

    >>> round(Custom(lambda x: np.sin(2 * x)).limit, 6)
    0.785398
    """

    function: Callable[..., Any]
    derivative: Callable[..., Any] | None = None
    potential: Callable[..., Any] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", getattr(self.potential or self.function, "__name__", "custom"))

    @classmethod
    def from_energy(cls, energy: Callable[..., Any]) -> "Custom":
        """The flow function H′ of an even elastic energy H."""
        return cls(_Derivative(energy), potential=energy)

    def __call__(self, delta: ArrayLike) -> Floats:
        return _evaluate(self.function, delta)

    def slope(self, delta: ArrayLike) -> Floats:
        return _evaluate(self.derivative or _Derivative(self.function), delta)

    def energy(self, delta: ArrayLike) -> Floats:
        if self.potential:
            return _evaluate(self.potential, delta)
        half = np.asarray(delta, dtype=float) / 2
        points, weights = _quadrature()
        return half * (self(half[..., None] * (points + 1)) @ weights)

    @cached_property
    def limit(self) -> float:
        grid = np.linspace(0, BELOW_PI, 4097)
        values = self(grid)
        rising = np.isfinite(values[1:]) & (values[1:] > values[:-1])
        end = len(rising) if rising.all() else int(np.argmin(rising))
        if end == 0:
            return 0.0
        if not np.allclose(self(-grid[:end]), -values[:end], rtol=1e-7, atol=1e-9 * abs(values[end])):
            raise InputError(
                f"The function {self.name} is not odd. It needs h(−δ) = −h(δ), or an even energy."
            )
        if end == len(rising):
            return BELOW_PI
        low, high = grid[end - 1], grid[end + 1]
        for _ in range(50):
            middle = (low + high) / 2
            # A narrow difference finds a corner as well as a smooth peak.
            before, after = self([middle - 1e-6, middle + 1e-6])
            low, high = (middle, high) if after > before else (low, middle)
        peak = float(low)
        if self(peak - 1e-6) >= self(peak) or not np.isfinite(self(peak + 2e-6)):
            peak -= 1e-6
        # Differences place a smooth peak only roughly, and users expect γ = π/2 to be allowed.
        return math.pi / 2 if abs(peak - math.pi / 2) < 5e-7 else peak


@dataclass(frozen=True)
class _Derivative:
    """A five-point difference: smooth enough for Newton's method, and picklable."""

    function: Callable[..., Any]

    def __call__(self, delta: ArrayLike) -> Floats:
        x = np.asarray(delta, dtype=float)
        step = np.clip((math.pi - np.abs(x)) / 4, 1e-9, 1e-3)
        far, near = (
            _evaluate(self.function, x + k * step) - _evaluate(self.function, x - k * step) for k in (2, 1)
        )
        return (8 * near - far) / (12 * step)


@lru_cache(maxsize=1)
def _quadrature() -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(48)


def _evaluate(function: Callable[..., Any], delta: ArrayLike) -> Floats:
    x = np.asarray(delta, dtype=float)
    with np.errstate(all="ignore"):
        try:
            values = np.asarray(function(x), dtype=float)
            if values.shape == x.shape:
                return values
        except (TypeError, ValueError):
            pass  # It takes one number at a time, as math.tanh does.
        return np.array([_at(function, value) for value in x.ravel().tolist()]).reshape(x.shape)


def _at(function: Callable[..., Any], x: float) -> float:
    try:
        return float(function(x))
    except (ValueError, ArithmeticError):
        return math.nan  # Outside its domain, which then bounds the limit.
    except TypeError as error:
        raise InputError(f"A flow function must take one angle and return one number: {error}.") from error
