"""The names that people give to columns and attributes, and what each means."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from torusflow.formats.text import ignored_note as ignored_note

EDGES, NODES, GENERATORS, LOADS, MATRIX, IGNORE = KINDS = (
    "edges", "nodes", "generators", "loads", "matrix", "ignore",
)  # fmt: skip
# The variables of a .mat or .npz file, which are chosen as columns are.
ARRAYS = "arrays"

UNKNOWN_UNIT = "?"
# Each unit, and how it is spelled without case and punctuation.
_UNITS = {
    "pu": "pu perunit",
    "MW": "mw megawatt megawatts",
    "kW": "kw kilowatt kilowatts",
    "GW": "gw",
    "W": "watt watts",
    "MVA": "mva",
    "kVA": "kva",
    "MVAr": "mvar mvars",
    "kVAr": "kvar kvars",
    "percent": "percent pct",
    "ohm": "ohm ohms",
    "ohm/km": "ohmkm ohmperkm ohmsperkm perkm",
    "ohm/mile": "ohmpermile ohmspermile ohmpermi permile",
    "own-pu": "ownpu",
    "own-percent": "ownpercent",
    "S": "siemens",
    "half": "per2 2 half",
    "km": "km",
    "m": "m metres meters",
    "mile": "mi mile miles",
    "kV": "kv",
    "V": "volt volts",
    "rad": "rad radian radians",
    "deg": "deg degree degrees",
}
# These letters are units only in brackets.
_LETTERS = {"w": "watt", "v": "volt", "s": "siemens"}
_POWER = ("pu", "MW", "kW", "GW", "W")
_REACTIVE = ("MVAr", "kVAr", "pu")
_IMPEDANCE = ("pu", "percent", "ohm", "ohm/km", "ohm/mile", "own-pu", "own-percent")
_ANGLE = ("rad", "deg")


class Field(NamedTuple):
    """A role that a column can have. Of its `words` an earlier one wins.

    A word that ends in ? is too common to count unless the column holds numbers. One that ends in + counts
    only with a unit, and one such as snom=MVA implies its unit.
    """

    title: str
    words: str = ""
    units: tuple[str, ...] = ()


class Meaning(NamedTuple):
    role: str
    unit: str
    rank: int
    needs_numbers: bool


_STATUS = Field("In service", "status inservice brstatus genstatus active isactive online enabled closed")
_VOLTAGE = Field(
    "Nominal voltage",
    "basekv=kV vnom=kV vn vbase nominalvoltage basevoltage voltagelevel un voltage v+ u+ nom+ +",
    ("kV", "V"),
)
_PLACE = {
    "x": Field("Position x", "x"),
    "y": Field("Position y", "y"),
    "latitude": Field("Latitude", "latitude lat breitengrad", ("deg",)),
    "longitude": Field("Longitude", "longitude lon lng long längengrad", ("deg",)),
}
_NET = (
    "p injection injections netinjection injectionp power netpower activepower realpower pinj pnet inj pset"
)
_SUPPLY = "pg pgen generation gen supply production pgeneration generationp output dispatch erzeugung"
_DEMAND = "pd pload pl load loads demand consumption pdemand loadp activeload last verbrauch"
_REACTIVE_DEMAND = "qd qload ql loadq reactiveload reactivedemand load+ demand+"
_SIZE = "generatorsize pmax pnom maxp"
_ID = Field("Node")

FIELDS: dict[str, dict[str, Field]] = {
    EDGES: {
        "source": Field("From node"),
        "target": Field("To node"),
        "weight": Field(
            "Weight",
            "weight weights edgeweight w wt coupling couplingstrength stiffness susceptance gewicht poids "
            "peso capacity? strength? admittance? conductance? value? kij? aij? wij? bij? k? a? b? sign?",
            _POWER,
        ),
        "reactance": Field(
            "Reactance",
            "reactance x brx reactancex xreactance xline linereactance seriesreactance xij reaktanz "
            "vkpercent=own-percent ukpercent=own-percent xperlength=ohm/km",
            _IMPEDANCE,
        ),
        "function": Field("Flow function", "function flowfunction"),
        "status": _STATUS,
        "shift": Field("Phase shift", "shift phaseshift shiftangle angle?", _ANGLE),
        "lag": Field("Lag (losses)", "lag phaselag", _ANGLE),
        "rating": Field(
            "Rating",
            "rating limmvaa=MVA ratea rate1 contrating normalrating thermalrating snom sn thermallimit "
            "flowlimit smax? pmax? fmax? maxflow? limit? linelimit? rate+ capacity+",
            ("MVA", "kVA", *_POWER),
        ),
        "max_angle": Field("Angle limit", "maxangle anglelimit ownanglelimit", _ANGLE),
        "resistance": Field(
            "Resistance",
            "resistance r brr resistancer rline rij vkrpercent=own-percent rperlength=ohm/km",
            _IMPEDANCE,
        ),
        "charging": Field(
            "Line charging",
            "brb charging linecharging linechargingsusceptance chargingsusceptance bsh bc b+",
            ("pu", "half", "S"),
        ),
        "tap": Field("Tap ratio", "tap ratio tapratio trratio turnsratio"),
        "length": Field("Length", "length linelength länge distance+", ("km", "m", "mile")),
        "circuits": Field("Parallel circuits", "numparallel parallel?"),
        "voltage": _VOLTAGE,
        "angle_min": Field("Least angle", "angmin=deg", _ANGLE),
        "angle_max": Field("Greatest angle", "angmax=deg", _ANGLE),
        "source_offset": Field("Fixed loss at the start", "sourceoffset", _POWER),
        "target_offset": Field("Fixed loss at the end", "targetoffset", _POWER),
        "leaves": Field("Node that it leaves", "leaves"),
    },
    NODES: {
        "id": _ID,
        "p": Field("Injection", f"{_NET} torque omega ω naturalfrequency leistung +", _POWER),
        "supply": Field("Supply", _SUPPLY, _POWER),
        "demand": Field("Demand", _DEMAND, _POWER),
        **_PLACE,
        "name": Field("Name", "name busname nodename label"),
        "status": _STATUS,
        "voltage": _VOLTAGE,
        "type": Field("Bus type", "bustype type control"),
        "generator_size": Field("Generator size", _SIZE, _POWER),
        "reactive_demand": Field("Reactive demand", _REACTIVE_DEMAND, _REACTIVE),
        "conductance": Field("Shunt conductance", "gs shuntg gshunt", _POWER),
        "susceptance": Field("Shunt susceptance", "bs shuntb bshunt", _REACTIVE),
        "magnitude": Field(
            "Voltage per unit", "vm vmag puvolt voltagemagnitude vmagpuset v+ voltage+", ("pu",)
        ),
        "angle": Field("Voltage angle", "va vangle voltageangle", _ANGLE),
    },
    GENERATORS: {
        "id": _ID,
        "supply": Field("Supply", f"{_SUPPLY} {_NET} +", _POWER),
        "generator_size": Field("Generator size", f"{_SIZE} capacity installedcapacity", _POWER),
        "status": _STATUS,
        "scaling": Field("Scaling factor", "scaling"),
        "type": Field("Bus type", "control"),
        "reactive_supply": Field("Reactive supply", "qg qgen q qset inj+", _REACTIVE),
        "magnitude": Field("Voltage per unit", "vg vsetpoint vset vm", ("pu",)),
        **_PLACE,
    },
    LOADS: {
        "id": _ID,
        "demand": Field("Demand", f"{_DEMAND} p power activepower realpower pset leistung +", _POWER),
        "status": _STATUS,
        "scaling": Field("Scaling factor", "scaling"),
        "reactive_demand": Field("Reactive demand", f"{_REACTIVE_DEMAND} q qset", _REACTIVE),
        **_PLACE,
    },
}
FIELDS[ARRAYS] = {
    "weight": Field(
        "Weights", "weights weight adjacency adj coupling connectivity connectome a w k c cij sc matrix edges"
    ),
    "p": FIELDS[NODES]["p"]._replace(units=()),
    "name": Field("Node names", "ids labels names nodes"),
}
POWER_ROLES = ("p", "supply", "demand")

# Beside a column for the bus, "id" and "name" are those of a generator or a load.
_IDS = (
    "bus busid busi busno busnumber busnum genbus node nodeid nodeno id vid vertex vertexid knoten "
    "number nodename busname substation station name label index unnamed0"
)
ID_WORDS = _IDS.split()
_THINGS = (
    "bus busid busno busnumber busnum node nodeid id vid vertex busname nodename name substation station "
    "terminal neuron cell region roi area protein gene user city site oscillator knoten end"
)


@cache
def _end_pairs() -> list[tuple[str, str]]:
    """Names for the two ends of an edge, such as from_bus and to_bus. An earlier pair wins."""

    def pairs(text: str) -> list[list[str]]:
        return [pair.split("/") for pair in text.split()]

    words = pairs(
        "source/target from/to src/dst src/dest src/tgt src/trg source/dest source/destination source/sink "
        "origin/destination sending/receiving start/end pre/post presynaptic/postsynaptic hv/lv von/nach"
    )
    # As in PyPSA: beside bus0, bus1 is the target.
    marks = pairs("0/1 1/2 a/b i/j")
    others = pairs("fbus/tbus tail/head de/vers desde/hasta origen/destino row/col ego/alter u/v i/j")
    return [
        *((a + thing, b + thing) for a, b in words for thing in ("", *_THINGS.split())),
        *((thing + a, thing + b) for a, b in words + marks for thing in _THINGS.split()),
        *((f"{thing}{a}id", f"{thing}{b}id") for a, b in marks for thing in ("bus", "node")),
        *((a, b) for a, b in others),
    ]


@cache
def end_words() -> tuple[frozenset[str], frozenset[str]]:
    """The names for a source, and those for a target."""
    sources, targets = zip(*_end_pairs(), strict=True)
    return frozenset(sources), frozenset(targets)


def end_columns(names: Sequence[str]) -> tuple[str, str] | None:
    """The columns of an edge's source and target.

    >>> end_columns(["l_id", "v_id_1", "v_id_2"]), end_columns(["source", "Bus From", "Bus To"])
    (('v_id_1', 'v_id_2'), ('Bus From', 'Bus To'))
    """
    by_plain = {plain(name): name for name in reversed(names)}
    sources, targets = (by_plain.keys() & words for words in end_words())
    for source, target in _end_pairs() if sources and targets else ():
        if source in sources and target in targets:
            return by_plain[source], by_plain[target]
    if len(sources) == len(targets) == 1 and sources != targets:
        return by_plain[sources.pop()], by_plain[targets.pop()]
    # Two names of ids that differ in one word, such as pre_root_id and post_root_id.
    words = {tuple(re.findall(r"[^\W_]+", folded(name[:80]))): name for name in names}
    for first, second in (("source", "target"), ("from", "to"), ("src", "dst"), ("pre", "post")):
        for own in (own for own in words if first in own and re.search("id|name|bus|node", "".join(own))):
            if other := words.get(tuple(second if word == first else word for word in own)):
                return words[own], other
    return None


def id_columns(names: Iterable[str]) -> list[str]:
    """The columns that may name a node, the likeliest first."""
    return sorted((name for name in names if plain(name) in ID_WORDS), key=lambda n: ID_WORDS.index(plain(n)))


@cache
def _meanings(kind: str) -> dict[str, Meaning]:
    found: dict[str, Meaning] = {}
    for role, field in FIELDS[kind].items():
        for rank, entry in enumerate(field.words.split()):
            word, _, implied = entry.rstrip("?+").partition("=")
            meaning = Meaning(role, implied, rank, entry.endswith("?") or not word)
            if not entry.endswith("+"):
                found.setdefault(word, meaning)
            # Without a word of its own, "pu" says nothing of what is measured.
            for unit in (
                u
                for u in field.units
                if u != "pu" or (word and not entry.endswith("+")) or role == "magnitude"
            ):
                for spelling in _UNITS[unit].split():
                    for name in (word + spelling, spelling + word, f"{word}in{spelling}"):
                        found.setdefault(name, meaning._replace(unit=unit))
    return found


@lru_cache(maxsize=4096)
def meaning(name: str, kind: str) -> Meaning | None:
    """What a column's name says in a table of this kind.

    >>> meaning("MW Load", NODES)[:2], meaning("X (Ω/km)", EDGES)[:2], meaning("Load (MVAr)", NODES)[:2]
    (('demand', 'MW'), ('reactance', 'ohm/km'), ('reactive_demand', 'MVAr'))
    """
    known, stem = _meanings(kind), plain(name)
    text = folded(name[:80])
    for sign, word in (("%", "percent"), ("°", "deg"), ("/", "per"), ("p.u.", "pu"), ("per unit", "pu")):
        text = text.replace(sign, word)
    text = re.sub(r"(?<=.)ω", "ohm", text)
    bracket = re.search(r"(?<=.)[(\[](.*)", text)
    words = re.findall(r"[^\W_]+", bracket[1]) if bracket else []
    units = [_LETTERS.get(word, word) for word in ("".join(words), *words) if word]
    for spelling in (re.sub(r"[\W_]", "", text), *(stem + unit for unit in units)):
        if spelling in known:
            return known[spelling]
    found = known.get(stem)
    return found._replace(unit=UNKNOWN_UNIT) if found and words and FIELDS[kind][found.role].units else found


def unit_named(text: str, field: Field) -> str | None:
    """The one of a role's units that a user's word stands for."""
    spelling = re.sub(r"[\W_]", "", folded(text).replace("%", "percent"))
    spellings = {unit: [plain(unit), *_UNITS[unit].split()] for unit in field.units}
    return next((unit for unit in field.units if spelling in spellings[unit]), None)


def is_heading(cell: str) -> bool:
    """Whether some kind of table has a column of this name."""
    word = plain(cell)
    if cell.isdigit() or not word:
        return False
    known = word in ID_WORDS or word in ("setting", "value") or any(word in words for words in end_words())
    return known or any(meaning(cell, kind) for kind in (EDGES, NODES))


def folded(text: str) -> str:
    """Text without its letter case, and with full-width letters as plain ones."""
    return unicodedata.normalize("NFKC", text).casefold()


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A name without its letter case, punctuation and unit.

    >>> plain("From bus"), plain("X (p.u.)")
    ('frombus', 'x')
    """
    return re.sub(r"(?<=.)[(\[].*|[\W_]", "", folded(name[:80]))
