"""Grids that a tool exported as several tables, in a folder or a workbook."""

from pathlib import PurePath

from torusflow.formats.grids import readers as grid_readers
from torusflow.formats.importing.cells import Sheet, Stored, is_comment
from torusflow.formats.importing.column_names import NODES, POWER_ROLES, meaning
from torusflow.formats.importing.context import Context
from torusflow.formats.unread import refuse_unread_table
from torusflow.model.network import Network


def grid_in_sheets(sheets: list[Sheet], context: Context) -> Network | None:
    """The grid in tables that pandapower or PyPSA exported, whose readers know what each column means."""
    for sheet in sheets:
        refuse_unread_table({str(cell).strip() for row in sheet.rows[:3] for cell in row.cells[:200]})
    if not grid_readers.is_grid_tables(sheet.name for sheet in sheets):
        return None
    tables = {}
    for sheet in sheets:
        rows = [row.cells for row in sheet.rows if not is_comment(row)]
        width = max(map(len, rows), default=0)
        stem = sheet.name if not sheet.separator else PurePath(sheet.name).stem
        tables[stem] = [[_typed(cell, sheet) for cell in row] + [""] * (width - len(row)) for row in rows]
    # Neither tool keeps power in its table of buses, so one that does was made by hand.
    headings = [str(cell) for stem in ("bus", "buses") for row in tables.get(stem, [])[:1] for cell in row]
    if any((found := meaning(name, NODES)) and found.role in POWER_ROLES for name in headings):
        return None
    # Those tools' readers take no mapping.
    if (context.choices.columns or context.choices.tables) and not tables.keys() & {"network", "parameters"}:
        return None
    context.snapshots = grid_readers.snapshots(tables)
    return grid_readers.read_grid_tables(tables, context.choices.snapshot)


def _typed(cell: str, sheet: Sheet) -> str:
    """Text with a decimal point, where a spreadsheet has saved a number with a comma."""
    if "," in cell and type(cell) is not Stored and cell.replace(",", "", 1).lstrip("-").isdigit():
        return repr(sheet.number(cell, f"A number in {sheet.name}"))
    return cell
