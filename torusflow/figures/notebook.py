"""How a network, a result and a solution show themselves in a notebook: a summary, a table and a picture."""

from collections.abc import Sequence
from html import escape
from typing import Any

from torusflow.figures.solutions.network import network_figure
from torusflow.formats.exporting.frames import network_columns
from torusflow.model.frames import Columns
from torusflow.model.network import Network
from torusflow.model.text import angle_text, count_text, plural, winding_text
from torusflow.solver import Result, Solution, solution_columns, summary_columns

ROWS = 8
# A larger picture would swell the notebook each time that a cell ends in the network's name.
MAX_PICTURE_NODES = 1_000


def display(subject: Network | Result | Solution) -> None:
    """Show it through IPython. A terminal gets its text, as a picture would open a browser."""
    import IPython
    from IPython.display import display as show

    if not hasattr(IPython.get_ipython(), "kernel"):
        print(repr(subject))
        return
    show({"text/html": html(subject), "text/plain": repr(subject)}, raw=True)
    network = subject if isinstance(subject, Network) else subject.network
    if not isinstance(subject, Result) and 0 < len(network.nodes) <= MAX_PICTURE_NODES:
        show(network_figure(subject))


def html(subject: Network | Result | Solution) -> str:
    network = subject if isinstance(subject, Network) else subject.network
    warnings = [str(doubt) for doubt in network.doubts]
    if isinstance(subject, Result):
        status = "complete" if subject.complete else "incomplete"
        title = f"{plural(subject.count, 'solution')} within γ = {angle_text(subject.gamma)}; {status}"
        warnings = [f"More solutions may exist. {subject.reason}"] * (not subject.complete) + warnings
        table = _table(summary_columns(network, subject.solutions[:ROWS]), subject.count)
    elif isinstance(subject, Solution):
        title = f"Winding {winding_text(subject.winding)}, largest angle {angle_text(subject.largest_angle)}"
        table = _folded("Flows", _table(solution_columns(subject, "edges"), len(network.edges)))
    else:
        sizes = f"{plural(len(network.nodes), 'node')}, {plural(len(network.edges), 'edge')}"
        title = f"{network.name or 'Network'}: {sizes}, γ = {angle_text(network.gamma)}"
        table = _folded("Edges", _table(_edge_columns(network), len(network.edges)))
        if notes := [f"<li>{escape(note)}</li>" for note in network.notes if note not in warnings]:
            table += _folded("What the import assumed or changed", f"<ul>{''.join(notes)}</ul>")
    boxes = (
        f'<p style="border-left: 3px solid #d99a00; padding-left: 8px">{escape(text)}</p>'
        for text in warnings
    )
    # These classes keep MathJax from taking a name between dollar signs for a formula.
    content = f"<p><b>{escape(title)}</b></p>{''.join(boxes)}{table}"
    return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'


def _edge_columns(network: Network) -> Columns:
    """The first edges. A Python function has no text for a file, so it goes by its name."""
    first = network.edges[:ROWS]
    plain = network.replace(edges=[edge.replace(function="sin") for edge in first], cycles=None, case=None)
    return network_columns(plain, "edges") | {"function": [edge.function.name for edge in first]}


def _folded(title: str, content: str) -> str:
    return f"<details><summary>{title}</summary>{content}</details>" if content else ""


def _table(columns: Columns, size: int) -> str:
    if not size:
        return ""
    rows = zip(range(ROWS), *columns.values(), strict=False)
    head = _row("th", ["", *(name.replace("_", " ") for name in columns)])
    rest = f"<p>… and {count_text(size - ROWS)} more. See to_pandas().</p>" if size > ROWS else ""
    return (
        f"<table><thead>{head}</thead><tbody>{''.join(_row('td', row) for row in rows)}</tbody></table>{rest}"
    )


def _row(tag: str, cells: Sequence[Any]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(_text(cell))}</{tag}>' for cell in cells)}</tr>"


def _text(cell: Any) -> str:
    if isinstance(cell, tuple):
        return winding_text(cell)
    return "" if cell is None else f"{cell:.5g}" if isinstance(cell, float) else str(cell)
