"""Writes what is on a teacher's screen as a step of a lesson file."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from torusflow import gallery
from torusflow.formats.document import dumps, to_document
from torusflow.gallery.catalog import entries
from torusflow.model.checks import label
from torusflow.model.errors import InputError
from torusflow.model.network import Network
from torusflow.model.options import Options
from torusflow.teaching.blocks import DRAFT, Block, LessonError
from torusflow.teaching.lesson import parse_lesson
from torusflow.teaching.marking import answer_text
from torusflow.teaching.measures import MEASURES
from torusflow.teaching.scenes import read_scene

Table = dict[str, Any]
# The editor's state, and what has a key of its own in a scene.
LEFT_OUT = ("learn.", "winding", "tool", "viewport", "page")


def with_step(form: Options, shown: Network | None) -> str:
    """The lesson in the option `draft`, with one more step. A step that would break it is refused.

    `shown` is the network on the screen, or None for a step in which students draw their own.
    """
    title = " ".join(label(form.text("title").strip(), "The step's title").split())
    pieces = [f"## {title}", form.text("words").strip(), _block("scene", _scene(form, shown))]
    question = form.get("question")
    if isinstance(question, dict):
        pieces.append(_block("question", _in_megawatts(question) if shown and shown.base_mva else question))
    step = "\n\n".join(filter(None, pieces)) + "\n"
    opening = "# My lesson\n\nA line about it, for its card."
    try:
        answer_text(parse_lesson(f"{opening}\n\n{step}", DRAFT).steps[0])
    except LessonError as error:
        raise InputError(error.problem) from None
    draft = form.text("draft").rstrip() or opening
    if _reads(draft) and not _reads(f"{draft}\n\n{step}"):
        raise InputError("Your lesson has a step with this title already, or is too long. Change the title.")
    return f"{draft}\n\n{step}"


def _reads(text: str) -> bool:
    try:
        return bool(parse_lesson(text, DRAFT))
    except LessonError:
        return False


def _in_megawatts(table: Table) -> Table:
    """The teacher has typed the numbers of a flow as the screen shows them."""
    lists = {key: table[key] for key in ("goal", "choice") if isinstance(table.get(key), list)}
    inner = {
        key: [_in_megawatts(item) if isinstance(item, dict) else item for item in items]
        for key, items in lists.items()
    }
    measure = MEASURES.get(str(table.get("measure")))
    return table | inner | ({"unit": "MW"} if measure and measure.flow else {})


def _scene(form: Options, network: Network | None) -> Table:
    if network is None:
        return {"drawing": True}
    view = form.get("view")
    if not network.nodes:
        raise InputError("There is nothing to show yet. Draw a network, or open an example.")
    scene = _network(network)
    if winding := form.integers("winding"):
        scene["winding"] = winding
    scene["show"] = form.get("show", [])
    if form.get("controls"):
        scene["controls"] = form.get("controls")
    return scene | _options(view if isinstance(view, dict) else {})


def _network(network: Network) -> Table:
    """The shortest description that reads back as this very network."""
    # Rounded down, so that γ stays within the flow functions' limit.
    degrees = math.floor(math.degrees(network.gamma) * 1e10 + 0.01) / 1e10
    settings = {"gamma": degrees} | ({"load": network.load} if network.load != 1 else {})
    settings |= {} if network.flux is None else {"flux": network.flux}
    for scene in _short_forms(network):
        try:
            state = read_scene(Block(DRAFT, 0, [], scene | settings)).state
        except InputError:
            continue
        if state and _essence(state.network) == _essence(network):
            return scene | settings
    return {"network": _Verbatim(dumps(network))}


def _short_forms(network: Network) -> Iterator[Table]:
    for entry in entries():
        if entry.title == network.name and not entry.sizes and gallery.load(entry.key).ids == network.ids:
            yield {"example": entry.key}
    scene: Table = {"name": network.name} if network.name else {}
    scene["edges"] = [[e.source, e.target, *([e.weight] if e.weight != 1 else [])] for e in network.edges]
    scene["p"] = {node.id: node.p for node in network.nodes if node.p}
    scene["places"] = {node.id: [node.x, node.y] for node in network.nodes if node.x is not None}
    yield {key: value for key, value in scene.items() if value}


def _essence(network: Network) -> Table:
    document = to_document(network) | {"name": "", "gamma": round(network.gamma, 9)}
    # The editor gives every drawing this rule, and it does nothing to a balanced one.
    if network.balance == "spread" and abs(sum(node.p for node in network.nodes)) < 1e-12:
        del document["balance"]
    return document


def _options(view: Table) -> Table:
    """A scene reads one level of tables as a page's options, so other tables can't be written."""
    options: Table = {}
    for key, value in view.items():
        page, _, name = key.partition(".")
        if (
            (key.startswith(LEFT_OUT) and value != "vortex")
            or _has_null(value)
            or not re.fullmatch(r"[\w-]+", page, re.ASCII)
        ):
            continue
        if name:
            options.setdefault(f"options.{page}", {})[name] = value
        elif not isinstance(value, dict):
            options[f"options.{key}"] = value
    return options


def _has_null(value: Any) -> bool:
    inside = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return value is None or any(map(_has_null, inside))


class _Verbatim(str):
    """JSON, to be written over several lines."""


def _block(kind: str, table: Table) -> str:
    def is_tables(key: str) -> bool:
        return key in ("goal", "choice") and isinstance(table[key], list)

    def lines(items: Any) -> list[str]:
        if not isinstance(items, dict):
            raise InputError("A goal or a choice is no table. Reload the page.")
        return [f"{key} = {_value(value)}" for key, value in items.items() if value not in (None, "")]

    text = lines({key: value for key, value in table.items() if not is_tables(key)})
    for key in filter(is_tables, table):
        for item in table[key]:
            text += ["", f"[[{key}]]", *lines(item)]
    return "\n".join([f"```{kind}", *text, "```"])


def _value(value: Any) -> str:
    r"""As TOML, which writes text, numbers and lists as JSON does.

    >>> print(_value({"a b": [1.0, 0.5, True], "c": "$\\gamma$"}))
    { "a b" = [1, 0.5, true], c = "$\\gamma$" }
    """
    if isinstance(value, _Verbatim):
        return "'''\n" + value.replace("'", "\\u0027") + "'''"
    if isinstance(value, dict):
        keys = [key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key) for key in value]
        return (
            "{ " + ", ".join(f"{k} = {_value(v)}" for k, v in zip(keys, value.values(), strict=True)) + " }"
        )
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return json.dumps(value, ensure_ascii=False)
