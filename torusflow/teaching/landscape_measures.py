"""What lessons can ask about equilibria and passes. Results are kept, as a whole class asks the same."""

import json
from functools import lru_cache

from torusflow import settings
from torusflow.analysis.landscape.passes import Passes, passes
from torusflow.analysis.landscape.search import Equilibria, equilibria
from torusflow.formats.document import from_document, to_document
from torusflow.model.network import Network
from torusflow.solver import Solution


@lru_cache(maxsize=8)
def _low_equilibria(document: str) -> Equilibria:
    return equilibria(from_document(json.loads(document)), max_index=1, time_limit=settings.time_limit())


@lru_cache(maxsize=16)
def _passes(document: str, theta: tuple[float, ...]) -> Passes:
    return passes(from_document(json.loads(document)), theta, time_limit=settings.time_limit())


def low_equilibria(network: Network) -> Equilibria:
    """The stable states and the saddles of index 1."""
    return _low_equilibria(json.dumps(to_document(network)))


def passes_out_of(solution: Solution) -> Passes:
    return _passes(json.dumps(to_document(solution.network)), tuple(solution.theta.tolist()))
