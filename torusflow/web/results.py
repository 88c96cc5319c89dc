"""The solutions of a network, shared by all the handlers that ask for them."""

from functools import lru_cache

from torusflow.model.network import Network
from torusflow.solver.result import Result
from torusflow.solver.search import solve


@lru_cache(maxsize=64)
def current(network: Network) -> Result:
    return solve(network, time_limit=5)
