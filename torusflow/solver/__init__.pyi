from .cell import AnyProblem, CellResult, checked_method, examine, problem_of, solve_cell
from .lossless.compiled import warm_up
from .lossless.newton import newton
from .lossless.problem import BlockProblem, Problem
from .lossless.projection import MAX_STEPS, iterates, rate_bound
from .lossy.cell import LossyProblem
from .results.result import MAX_SORTED, SORT_KEYS, BlockSolution, Result, Solutions
from .results.solution import DENSE_UP_TO, NO_ENERGY, Solution, checked_solution
from .scheduling.workers import worker_count
from .searching import least_stressed, search, solve
from .snapshots import restore, snapshot

__all__ = [
    "DENSE_UP_TO",
    "MAX_SORTED",
    "MAX_STEPS",
    "NO_ENERGY",
    "SORT_KEYS",
    "AnyProblem",
    "BlockProblem",
    "BlockSolution",
    "CellResult",
    "LossyProblem",
    "Problem",
    "Result",
    "Solution",
    "Solutions",
    "checked_method",
    "checked_solution",
    "examine",
    "iterates",
    "least_stressed",
    "newton",
    "problem_of",
    "rate_bound",
    "restore",
    "search",
    "snapshot",
    "solve",
    "solve_cell",
    "warm_up",
    "worker_count",
]
