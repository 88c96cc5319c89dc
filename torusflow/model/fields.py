"""The table of the fields of nodes, edges and networks.

The checks, the readers and writers, comparisons, the editor and the manual all draw on it. Each table is in
the order in which files list the fields.
"""

import math
from dataclasses import asdict, dataclass
from typing import Any, Literal

from torusflow.model.checks import finite
from torusflow.model.errors import InputError, LimitError
from torusflow.model.limits import MAX_MAGNITUDE, MIN_WEIGHT
from torusflow.model.text import angle_text

# An "angle" is in radians and a "flow" in the unit of p. A "number" is any other single number.
Unit = Literal["angle", "flow", "number", "text", "structure"]

DEFAULT_GAMMA = 1.5
# Enough for any sweep, and low enough to catch most shifts that were given in degrees.
MAX_SHIFT_TURNS = 4
# Far larger shifts would round the angles by more than a limit's tolerance.
MAX_FLUX = 100
REQUIRED: Any = ...


@dataclass(frozen=True)
class Bounds:
    """The values from `least` to `most`, which are left out themselves if `strict`.

    `words` name them. `fault` goes on from "The lag is", with {value} or {angle} filled in.
    """

    words: str
    fault: str
    least: float = -math.inf
    most: float = math.inf
    strict: bool = False
    is_limit: bool = False

    def hold(self, value: float) -> bool:
        return self.least < value < self.most if self.strict else self.least <= value <= self.most


@dataclass(frozen=True)
class FieldSpec:
    """One field of a node, an edge or a network.

    label: its name for people. meaning: a phrase for the manual and for tooltips.
    version: the first version of the network file that has it.
    scales: whether it is multiplied when the edge's weight is.
    reverse: the field that holds its value when the edge is turned round, with "-" if it is negated.
    edited: whether the editor offers it under More.
    subject: how errors name it, if not as "The <key>".
    """

    key: str
    label: str
    default: Any
    unit: Unit
    meaning: str
    bounds: Bounds | None = None
    version: int = 1
    scales: bool = False
    reverse: str = ""
    edited: bool = False
    subject: str = ""

    @property
    def is_number(self) -> bool:
        return self.unit in ("angle", "flow", "number")

    def checked(self, value: object) -> float:
        """A number within the bounds, as a float."""
        subject, bounds = self.subject or f"The {self.key}", self.bounds
        number = finite(value, subject)
        if bounds is None:
            return number
        if not bounds.hold(number):
            fault = bounds.fault.format(value=f"{number:g}", angle=angle_text(number))
            raise (LimitError if bounds.is_limit else InputError)(f"{subject} is {fault}")
        if number < MIN_WEIGHT and bounds.strict and bounds.least == 0:
            raise LimitError(f"{subject} is below {MIN_WEIGHT:g}. Give a larger one, or use a smaller unit.")
        return number


def _table(*rows: FieldSpec) -> dict[str, FieldSpec]:
    return {row.key: row for row in rows}


_NOT_NEGATIVE = Bounds("0 or more", "{value}. Give 0 or more.", 0)
_POSITIVE_OR_NONE = Bounds(
    "positive", "{value}. Give a positive one, or leave it out for none.", 0, strict=True
)
_POSITIVE_SETTING = Bounds("positive", "{value}. Give a positive number, or leave it out.", 0, strict=True)

# fmt: off
NODE_FIELDS = _table(
    FieldSpec("id", "Id", REQUIRED, "text", "a name that no other node has"),
    FieldSpec("p", "Injection", 0.0, "flow", "the injection or torque, which is positive for a supplier",
              subject="The injection p"),
    FieldSpec("x", "Position x", None, "number", "the position from left to right", subject="The position x"),
    FieldSpec("y", "Position y", None, "number", "the position from top to bottom", subject="The position y"),
    FieldSpec("name", "Name", "", "text", "a name for people, which need not be unique", version=2),
    FieldSpec("generator_size", "Generator size", 0.0, "flow",
              'the node\'s weight in the balance rule "generators"',
              _NOT_NEGATIVE, version=2, subject="The generator size"),
)

EDGE_FIELDS = _table(
    FieldSpec("source", "Source", REQUIRED, "text", "the node that a positive flow leaves", reverse="target"),
    FieldSpec("target", "Target", REQUIRED, "text", "the node that it reaches", reverse="source"),
    FieldSpec("weight", "Weight", 1.0, "flow", "the factor on the flow function",
              Bounds("positive", "{value}. Give a positive weight, or remove the edge.", 0, strict=True),
              scales=True),
    FieldSpec("function", "Function", "sin", "structure", "the flow function"),
    FieldSpec("shift", "Shift", 0.0, "angle", "what a phase shifter subtracts from the edge's angle",
              Bounds(f"{MAX_SHIFT_TURNS} whole turns at most",
                     f"{{value}} rad, which is over {MAX_SHIFT_TURNS} whole turns. "
                     "Give it in radians, not in degrees.",
                     -math.tau * MAX_SHIFT_TURNS, math.tau * MAX_SHIFT_TURNS, is_limit=True),
              version=2, reverse="-shift", edited=True),
    FieldSpec("lag", "Lag", 0.0, "angle",
              "what makes a sine edge lose some of its flow; for a power line it is atan(r/x)",
              Bounds("less than 90° (π/2) either way",
                     "{angle}, at which no angle is stable. Give one between −π/2 and π/2 (90°).",
                     -math.pi / 2, math.pi / 2, strict=True),
              version=2, edited=True),
    FieldSpec("rating", "Rating", None, "flow", "the flow that loads the edge fully",
              _POSITIVE_OR_NONE, version=2, edited=True),
    FieldSpec("max_angle", "Own angle limit", None, "angle", "a limit on this edge's angle, besides γ",
              _POSITIVE_OR_NONE, version=2, edited=True, subject="The angle limit max_angle"),
    # The offsets come from a line's admittance, as its weight does.
    FieldSpec("source_offset", "Source offset", 0.0, "flow", "a constant added to what leaves the source",
              version=2, scales=True, reverse="target_offset"),
    FieldSpec("target_offset", "Target offset", 0.0, "flow", "a constant added to what leaves the target",
              version=2, scales=True, reverse="source_offset"),
)

NETWORK_FIELDS = _table(
    FieldSpec("name", "Name", "", "text", "a title for pages and files"),
    FieldSpec("gamma", "Angle limit γ", DEFAULT_GAMMA, "angle", "the limit γ on every edge's angle",
              Bounds("0 or more", "{value}. Give 0 or more, in radians.", 0), subject="The angle limit γ"),
    FieldSpec("cycles", "Cycles", None, "structure", "lists of node ids that fix the cycle basis"),
    FieldSpec("load", "Load P", 1.0, "number", "a factor on every injection, applied after balancing",
              _NOT_NEGATIVE, subject="The load scale"),
    FieldSpec("balance", "Balance rule", None, "text", "who makes up for an imbalance, and for losses"),
    FieldSpec("slack", "Slack nodes", (), "structure", 'the ids that the rule "slack" prefers'),
    FieldSpec("base_mva", "Base power", None, "number", "the MW in one unit of flow, for display",
              _POSITIVE_SETTING, subject="base_mva"),
    FieldSpec("max_loading", "Largest loading allowed", None, "number",
              "the largest flow allowed, as a multiple of each rating",
              _POSITIVE_SETTING, version=2, subject="max_loading"),
    FieldSpec("flux", "Flux f", None, "number", "a magnetic field, as the flux quanta through each face",
              Bounds(f"{MAX_FLUX} at most either way",
                     f"{{value}}. Give one from −{MAX_FLUX} to {MAX_FLUX}: whole quanta only add vortices.",
                     -MAX_FLUX, MAX_FLUX, is_limit=True),
              version=3),
    FieldSpec("faces", "Faces", None, "structure", "lists of node ids round the faces of a field", version=3),
    FieldSpec("doubts", "Doubts", (), "structure", "sentences that are shown beside the results", version=2),
    FieldSpec("case", "Grid case", None, "structure", "the data of the grid case that it was made from",
              version=2),
)
# fmt: on

TABLES = {"network": NETWORK_FIELDS, "node": NODE_FIELDS, "edge": EDGE_FIELDS}
NEWEST_VERSION = max(field.version for table in TABLES.values() for field in table.values())


def keys(table: dict[str, FieldSpec], unit: Unit) -> tuple[str, ...]:
    """The fields in this unit.

    >>> keys(EDGE_FIELDS, "angle")
    ('shift', 'lag', 'max_angle')
    """
    return tuple(key for key, field in table.items() if field.unit == unit)


def _options(table: dict[str, FieldSpec]) -> dict[str, Any]:
    return {key: field.default for key, field in table.items() if field.version > 1}


# The fields that a plain node or edge leaves out, with their defaults.
NODE_OPTIONS, EDGE_OPTIONS = _options(NODE_FIELDS), _options(EDGE_FIELDS)
# The network's fields that a person might type into a table of settings.
SETTINGS = tuple(key for key in NETWORK_FIELDS if key not in ("doubts", "case", "faces"))


def plain_tables() -> dict[str, dict[str, dict[str, Any]]]:
    """The tables as JSON data, for the page's scripts."""

    def plain(field: FieldSpec) -> dict[str, Any]:
        row = asdict(field) | {"default": None if field.default is REQUIRED else field.default}
        if field.bounds:
            least, most = max(field.bounds.least, -MAX_MAGNITUDE), min(field.bounds.most, MAX_MAGNITUDE)
            row["bounds"] = {
                "least": least,
                "most": most,
                "strict": field.bounds.strict,
                "words": field.bounds.words,
            }
        return row

    return {name: {key: plain(field) for key, field in table.items()} for name, table in TABLES.items()}
