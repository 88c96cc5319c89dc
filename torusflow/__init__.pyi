from . import analysis as analysis
from . import figures as figures
from . import gallery as gallery
from . import geometry as geometry
from . import grid as grid
from .commands.showing import show
from .formats.files import read, write
from .graph.winding import cycle_basis, solution_bound, winding_number, winding_vector
from .model.doubts import Doubt
from .model.elements import Edge, Node
from .model.errors import ConvergenceError, InputError, LimitError, TorusflowError
from .model.network import Network
from .progress import Reported, Status
from .solver.cell import CellResult, solve_cell
from .solver.results.result import Result
from .solver.results.solution import Solution
from .solver.searching import search, solve

__version__: str

__all__ = [
    "CellResult",
    "ConvergenceError",
    "Doubt",
    "Edge",
    "InputError",
    "LimitError",
    "Network",
    "Node",
    "Reported",
    "Result",
    "Solution",
    "Status",
    "TorusflowError",
    "cycle_basis",
    "read",
    "search",
    "show",
    "solution_bound",
    "solve",
    "solve_cell",
    "winding_number",
    "winding_vector",
    "write",
]
