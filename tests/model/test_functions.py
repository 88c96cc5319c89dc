import functools
import math
import pickle

import numpy as np
import pytest
from scipy.integrate import quad

from torusflow import Edge, InputError, Network
from torusflow.model.functions import Custom, Fourier, as_function


@pytest.mark.parametrize(
    ("spec", "limit"),
    [
        ("sin", math.pi / 2),
        ("linear", math.pi),
        ({"fourier": [0, 1]}, math.pi / 4),
        ({"fourier": np.array([1, 0.5])}, math.pi / 3),
        ({"fourier": [1, -0.5]}, 2 * math.pi / 3),
        ({"fourier": [1e-15, 0, 0]}, math.pi / 2),
        (lambda x: 2 * math.sin(x), math.pi / 2),
        (lambda x: math.asin(math.sin(x)), math.pi / 2),
        (lambda x: x * np.exp(-(x**2)), math.sqrt(0.5)),
        (lambda x: np.clip(x, -1, 1), 1),
        (lambda x: x + np.sin(4 * x) / 4, math.pi),
        (lambda x: x / math.sqrt(abs(x)), math.pi),
        (np.cbrt, math.pi),
        (np.poly1d([-1, 0, 3, 0]), 1),
        (functools.partial(np.multiply, 2), math.pi),
    ],
)
def test_the_limit_is_where_the_function_stops_rising(spec, limit):
    assert as_function(spec).limit == pytest.approx(limit, abs=1e-7)


@pytest.mark.parametrize(
    ("function", "end"),
    [
        (np.tan, math.pi / 2),
        (math.asin, 1),
        (np.arctanh, 1),
        (lambda x: x + np.sign(x) * (abs(x) > 0.5), 0.5),
    ],
)
def test_the_limit_stays_short_of_a_pole_an_end_or_a_jump(function, end):
    h = as_function(function)
    assert end - 2e-6 < h.limit < end
    assert np.isfinite([h(h.limit), h.slope(h.limit), h.energy(h.limit)]).all()


@pytest.mark.parametrize("seed", range(10))
def test_the_limit_of_a_random_series_against_dense_sampling(seed):
    terms = np.append(1, np.random.default_rng(seed).normal(size=7) / np.arange(2, 9) ** 2.5)
    grid = np.linspace(0, math.pi, 20001)
    falls = np.diff(np.sin(np.outer(grid, np.arange(1, 9))) @ terms) < 0
    series = Fourier(tuple(terms))
    assert series.limit == pytest.approx(grid[falls.argmax()], abs=2e-4)
    assert Custom(lambda x: series(x)).limit == pytest.approx(series.limit, abs=1e-6)


@pytest.mark.parametrize(
    "spec",
    ["sin", "linear", {"fourier": [1, 0.15, -0.02]}, math.tanh, lambda x: x + 2 * np.clip(x, -0.5, 0.5)],
)
def test_slope_and_energy_are_the_derivative_and_the_integral(spec):
    h, angles = as_function(spec), np.array([[-1.1, 0.0], [0.4999, 0.9]])
    assert h.slope(angles) == pytest.approx((h(angles + 1e-6) - h(angles - 1e-6)) / 2e-6, abs=1e-7)
    for angle in angles.ravel():
        assert h.energy(angle) == pytest.approx(quad(h, 0, angle)[0], abs=1e-7)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x / np.sqrt(1 + np.linalg.norm(x) ** 2),
        lambda x: [value / math.hypot(1, value) for value in x],
        lambda x: np.divide(x, np.hypot(1, x), out=x),
        lambda x: math.sin(math.atan(x)),
    ],
    ids=["wrong-on-arrays", "arrays-only", "in-place", "numbers-only"],
)
def test_callables_in_any_style(function):
    angles = np.array([[-1.0, 0.2], [0.0, 2.0]])
    assert as_function(function)(angles) == pytest.approx(angles / np.hypot(1, angles))
    assert angles[0, 0] == -1


def test_edges_share_a_callable_until_it_changes():
    def h(x):
        return np.sin(frequency * x)

    frequency = 2
    assert Edge(1, 2, 1, h).function is Edge(2, 3, 1, h).function
    frequency = 3
    assert Edge(1, 2, 1, h).function.limit == pytest.approx(math.pi / 6)


def test_a_network_of_callables_can_be_pickled():
    network = Network.elastic([(1, 2, 1, np.cosh), (2, 3, 1, math.cosh)])
    angles = np.array([0.3, -0.4])
    network.functions.slope(angles)
    assert pickle.loads(pickle.dumps(network)).functions.flow(angles) == pytest.approx(np.sinh(angles))


def test_an_energy_gives_its_derivative_and_allows_a_right_angle():
    h = Custom.from_energy(lambda x: -math.cos(x))
    assert h.limit == math.pi / 2
    assert (h(0.7), h.slope(0.7)) == pytest.approx((math.sin(0.7), math.cos(0.7)))


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("cos", "unknown"),
        ({"fourier": []}, "list of coefficients"),
        ({"fourier": np.array(1.0)}, "list of coefficients"),
        ({"fourier": [1, math.nan]}, "coefficient 2 is NaN"),
        ({"fourier": [1] * 33}, "32 terms"),
        ({"fourier": [-1]}, "does not increase"),
        ({"fourier": [0]}, "does not increase"),
        (lambda x: -x / 2, "does not increase"),
        (lambda x: x + np.sign(x), "without a jump"),
        (lambda x: x + 1, "not odd"),
        (np.cos, "not odd"),
        (Custom.from_energy(lambda x: x**3), "not even"),
        (lambda x: None, "real number"),
        (lambda x: 1j * x, "real number"),
        (lambda x, y: x, "one angle"),
    ],
)
def test_a_bad_function_is_refused_with_its_edge(spec, words):
    with pytest.raises(InputError, match=f"Edge a–b: .*{words}"):
        Edge("a", "b", 1, spec)
