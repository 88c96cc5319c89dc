"""Columns by name as pandas DataFrames. pandas is optional."""

import warnings
from collections.abc import Sequence
from typing import Any

from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.text import quoted

Columns = dict[str, Sequence[Any]]


def data_frame(columns: Columns, network: Network | None, index: str = "", incomplete: str = "") -> Any:
    """A DataFrame whose `attrs` keep what must not get lost. `incomplete` says what it lacks."""
    try:
        import pandas
    except ImportError:
        raise ImportError(
            "to_pandas needs pandas, which torusflow doesn't install: pip install pandas"
        ) from None
    frame = pandas.DataFrame(columns)
    frame = frame.set_index(index) if index else frame
    frame.attrs["complete"] = not incomplete
    if network:
        frame.attrs |= {"doubts": [str(doubt) for doubt in network.doubts], "base_mva": network.base_mva}
    if incomplete:
        warnings.warn(f"The table is incomplete. {incomplete}", stacklevel=3)
    return frame


def checked_table(table: str, tables: Sequence[str]) -> str:
    if table not in tables:
        raise InputError(f"There is no table {quoted(table)}. Use one of {', '.join(tables)}.")
    return table


def end_columns(network: Network) -> Columns:
    return {"source": [e.source for e in network.edges], "target": [e.target for e in network.edges]}
