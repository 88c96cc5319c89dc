from .cell import AnyProblem, CellResult, checked_method, examine, problem_of, solve_cell
from .load_pruning import LoadPruning
from .lossless.block_cells import BlockCells
from .lossless.newton import newton
from .lossless.problem import BlockProblem, Problem
from .lossless.projection import MAX_STEPS, iterates, rate_bound
from .lossy.cell import LossyProblem
from .pruning.compiled import warm_up
from .results.readings import balance_tolerance
from .results.result import MAX_SORTED, SORT_KEYS, BlockSolution, Result, Solutions
from .results.solution import NO_ENERGY, Solution, checked_solution, solution_columns, summary_columns
from .scheduling.workers import WorkerProcesses, worker_count
from .searching import least_stressed, search, solve
from .snapshots import restore, snapshot

__all__ = [
    "MAX_SORTED",
    "MAX_STEPS",
    "NO_ENERGY",
    "SORT_KEYS",
    "AnyProblem",
    "BlockCells",
    "BlockProblem",
    "BlockSolution",
    "CellResult",
    "LoadPruning",
    "LossyProblem",
    "Problem",
    "Result",
    "Solution",
    "Solutions",
    "WorkerProcesses",
    "balance_tolerance",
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
    "solution_columns",
    "solve",
    "solve_cell",
    "summary_columns",
    "warm_up",
    "worker_count",
]
