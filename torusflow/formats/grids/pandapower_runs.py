"""What a pandapower network holds of its own power flow: the user's options, and the last results."""

import math

from torusflow.formats.grids.builder import GridBuilder
from torusflow.formats.grids.frames import Row, Tables, rows_of
from torusflow.model.text import listed
from torusflow.power.grid import OwnSolution

_OBEYED = {
    "trafo_model",
    "calculate_voltage_angles",
    "enforce_q_lims",
    "switch_rx_ratio",
    "consider_line_temperature",
}
# These only steer the solver or its report.
_HARMLESS = {
    *("algorithm", "init", "init_vm_pu", "init_va_degree", "init_results", "max_iteration", "tolerance_mva"),
    *("numba", "lightsim2grid", "use_umfpack", "permc_spec", "recycle", "v_debug", "only_v_results"),
    *("trafo_loading", "check_connectivity", "delta", "delta_q", "voltage_depend_loads", "mode", "ac"),
}
_DEFAULTS = {"false", "hv"}
# A line's resistance is given at this temperature, and grows by this share for each degree.
_RATED_CELSIUS, _USUAL_ALPHA = 20, 0.004


class Options:
    """The `user_pf_options`, which a plain `runpp` obeys."""

    def __init__(self, tables: Tables) -> None:
        cells = next((row.cells for row in rows_of(tables, "user_pf_options")), {})
        self.row = Row("network's", "user_pf_options", {key: value for key, value in cells.items() if key})
        self.is_tee = self.row.text("trafo_model", "t") == "t"
        is_automatic = self.row.text("calculate_voltage_angles") == "auto"
        self.has_shifts = is_automatic or self.row.flag("calculate_voltage_angles", True)
        ratio = self.row.number("switch_rx_ratio", 2)
        self.switch_phase = complex(ratio, 1) / math.hypot(ratio, 1)

    def resistance(self, line: Row) -> float:
        if not self.row.flag("consider_line_temperature", False):
            return line.number("r_ohm_per_km", 0)
        warmer = line.number("temperature_degree_celsius", _RATED_CELSIUS) - _RATED_CELSIUS
        return line.number("r_ohm_per_km", 0) * (1 + line.number("alpha", _USUAL_ALPHA) * warmer)

    def transformer(self, row: Row) -> Row:
        shifts = () if self.has_shifts else ("shift_degree", "shift_mv_degree", "shift_lv_degree")
        return Row(row.table, row.name, {**row.cells, **dict.fromkeys(shifts, 0)})

    def report(self, grid: GridBuilder) -> None:
        grid.q_limits = self.row.flag("enforce_q_lims", False)
        given = {key: self.row.text(key) for key in self.row.cells if self.row.has(key)}
        if obeyed := [f"{key} = {value[:20]}" for key, value in given.items() if key in _OBEYED]:
            grid.notes.append(f"Obeyed the network's user_pf_options: {listed(obeyed)}.")
        if others := [
            f"{key[:40]} = {value[:20]}"
            for key, value in given.items()
            if key not in _OBEYED | _HARMLESS and value.lower() not in _DEFAULTS
        ]:
            grid.doubts.append(
                "These user_pf_options can change pandapower's power flow, and were not obeyed: "
                f"{listed(others)}."
                + " To share the slack, choose a balance rule."
                * ("distributed_slack" in given)
            )


def own_solution(tables: Tables) -> OwnSolution:
    voltages = {
        row.name: (row.number("vm_pu", math.nan), row.number("va_degree", math.nan))
        for row in rows_of(tables, "res_bus")
    }
    has_changed = any(_has_changed(tables, table) for table in ("load", "sgen", "gen", "storage"))
    return OwnSolution(voltages, is_outdated=bool(voltages) and has_changed)


def _has_changed(tables: Tables, table: str) -> bool:
    """Whether an element's result is not the power that it is now set to."""
    results = {row.name: row for row in rows_of(tables, f"res_{table}")}
    for row in rows_of(tables, table) if results else ():
        if row.name not in results:
            return True
        if row.flag("slack", False) or any(row.number(c, 0) for c in row.cells if c.startswith("const_")):
            continue
        for column in ("p_mw",) if table == "gen" else ("p_mw", "q_mvar"):
            wanted = row.number(column, 0) * row.number("scaling", 1) * row.flag("in_service", True)
            found = results[row.name].number(column, wanted)
            # A result of zero is that of an element which no slack reaches, or of a linear solve.
            if found and not math.isclose(found, wanted, rel_tol=1e-4, abs_tol=1e-6):
                return True
    return False
