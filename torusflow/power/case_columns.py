"""MATPOWER's names for the columns of its tables."""


def _numbered(names: str, first: int = 1) -> dict[str, float]:
    return {name: float(number) for number, name in enumerate(names.split(), first)}


# Each index function's outputs, in the order in which it returns them.
INDEX_FUNCTIONS = {
    "idx_bus": _numbered("PQ PV REF NONE")
    | _numbered(
        "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"
    ),
    "idx_brch": _numbered("F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS")
    | _numbered("PF QF PT QT MU_SF MU_ST", 14)
    | _numbered("ANGMIN ANGMAX", 12)
    | _numbered("MU_ANGMIN MU_ANGMAX", 20),
    "idx_gen": _numbered("GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN")
    | _numbered("MU_PMAX MU_PMIN MU_QMAX MU_QMIN", 22)
    | _numbered("PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF", 11),
}
CONSTANTS = {name: number for outputs in INDEX_FUNCTIONS.values() for name, number in outputs.items()}

# The columns that a lossless network depends on. A status comes last.
USED = {
    "bus": ("BUS_I", "BUS_TYPE", "PD", "GS", "VM"),
    "gen": ("GEN_BUS", "PG", "GEN_STATUS"),
    "branch": ("F_BUS", "T_BUS", "BR_X", "TAP", "SHIFT", "BR_STATUS"),
    "dcline": ("F_BUS", "T_BUS", "PF", "PT", "BR_STATUS"),
}
_DC_LINE = "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1"
# Each table's positions from 0.
COLUMNS = {
    table: {name: int(number) - 1 for name, number in names.items()}
    for table, names in {
        "bus": INDEX_FUNCTIONS["idx_bus"],
        "gen": INDEX_FUNCTIONS["idx_gen"],
        "branch": INDEX_FUNCTIONS["idx_brch"],
        "dcline": _numbered(_DC_LINE),
    }.items()
}


def used_columns(table: str) -> list[int]:
    """Positions from 0."""
    return [COLUMNS[table][name] for name in USED[table]]


def column_name(table: str, position: int) -> str:
    outputs = INDEX_FUNCTIONS.get("idx_brch" if table == "branch" else f"idx_{table}", {})
    # Backwards, because idx_bus returns the four bus types before the columns.
    return next(
        (name for name in reversed(outputs) if outputs[name] == position + 1), f"column {position + 1}"
    )
