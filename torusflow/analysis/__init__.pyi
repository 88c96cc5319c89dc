from .dynamics.basin_sampling import Basins, basins, sample_basins
from .dynamics.escape import Escapes, escape_times
from .dynamics.events import Close, Kick, Trip
from .dynamics.hebbian import HebbianMemory
from .dynamics.recall import Recall, corrupt, recall, sample_recall
from .dynamics.simulation import simulate, simulation
from .dynamics.synchrony import Synchrony, synchrony
from .dynamics.trajectory import Trajectory
from .landscape.crossing import Pass
from .landscape.equilibrium import Equilibrium
from .landscape.passes import Passes, passes, passes_progressively
from .landscape.search import Equilibria, equilibria, search_equilibria
from .methods.candidates import candidates
from .methods.convergence import guaranteed_rate, trace_projection
from .methods.racing import race
from .methods.start_maps import start_map
from .stable.search import stable_states
from .what_if.capacity.cell_capacity import capacities
from .what_if.changes.comparison import compare, difference
from .what_if.changes.outage import outages
from .what_if.changes.overloads import overloads, solution_outages
from .what_if.changes.reinforcement import reinforcements
from .what_if.changes.switching import switching
from .what_if.following.extremes import edge_extremes
from .what_if.sweeps.branch_diagram import branches
from .what_if.sweeps.counting import staircase
from .what_if.sweeps.margin import margin, narrowing_margin
from .what_if.sweeps.shifter import cancelling_shift, least_loading_shift
from .what_if.sweeps.shifter_turn import turn_shifter
from .what_if.sweeps.shorthands import count_map, shift_sweep, transfer_sweep, weight_sweep
from .what_if.sweeps.sweep import sweep

__all__ = [
    "Basins",
    "Close",
    "Equilibria",
    "Equilibrium",
    "Escapes",
    "HebbianMemory",
    "Kick",
    "Pass",
    "Passes",
    "Recall",
    "Synchrony",
    "Trajectory",
    "Trip",
    "basins",
    "branches",
    "cancelling_shift",
    "candidates",
    "capacities",
    "compare",
    "corrupt",
    "count_map",
    "difference",
    "edge_extremes",
    "equilibria",
    "escape_times",
    "guaranteed_rate",
    "least_loading_shift",
    "margin",
    "narrowing_margin",
    "outages",
    "overloads",
    "passes",
    "passes_progressively",
    "race",
    "recall",
    "reinforcements",
    "sample_basins",
    "sample_recall",
    "search_equilibria",
    "shift_sweep",
    "simulate",
    "simulation",
    "solution_outages",
    "stable_states",
    "staircase",
    "start_map",
    "sweep",
    "switching",
    "synchrony",
    "trace_projection",
    "transfer_sweep",
    "turn_shifter",
    "weight_sweep",
]
