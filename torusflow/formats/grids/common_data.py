"""IEEE Common Data Format, parsed by powerio."""

import io
import re
from typing import Any

from torusflow.formats.grids.builder import GridBuilder, Section
from torusflow.formats.grids.matpower.statements import statements
from torusflow.model.errors import InputError
from torusflow.model.network import check_size
from torusflow.power.grid import ISOLATED, PQ, PV, REFERENCE, Bus, Generator, Grid

_KINDS = {"PQ": PQ, "PV": PV, "REF": REFERENCE}
_CDF_SECTION = r"^[ \t]*{} DATA FOLLOW[^\n]*\n(.*?)^[ \t]*-999"


def is_cdf(text: str) -> bool:
    return bool(re.search(r"^[ \t]*BUS DATA FOLLOW", text[:2_000], re.MULTILINE | re.IGNORECASE))


def cdf_grid(text: str) -> Grid:
    counts = []
    for name in ("BUS", "BRANCH"):
        if not (
            found := re.search(_CDF_SECTION.format(name), text, re.MULTILINE | re.DOTALL | re.IGNORECASE)
        ):
            raise InputError(f"The file's {name.lower()} data don't end in a line of -999. Is it cut short?")
        counts.append(sum(bool(line.strip()) for line in found[1].split("\n")))
    check_size(*counts)
    case, builder = _parsed(text.lstrip("\n"))
    _check_counts(buses=(counts[0], case.n_buses), branches=(counts[1], case.n_branches))
    # The format states no generator's size, so its output stands for it.
    builder.generators = [generator._replace(size=generator.output or 0) for generator in builder.generators]
    builder.name = text.lstrip("\n").partition("\n")[0][45:].strip()[:100]
    return builder.grid()


def _check_counts(**counts: tuple[int, int]) -> None:
    for noun, (stated, found) in counts.items():
        if stated != found:
            raise InputError(
                f"The file has {stated:,} records of {noun.replace('_', ' ')}, but {found:,} could be read. "
                "Check that section for a broken line, or save the file again."
            )


def _parsed(text: str) -> tuple[Any, GridBuilder]:
    try:
        import powerio
    except ImportError:
        raise InputError(
            "This file is in IEEE Common Data Format, which needs the package powerio, "
            "and that is missing here. "
            "Open the file in the installed torusflow app, and save it from there as torusflow JSON."
        ) from None
    try:
        module = powerio.parse(io.StringIO(text), format="ieee-cdf", name="case")
    except powerio.PowerIOError as error:
        reason = re.sub(r"^[A-Z_.]+: ", "", str(error))[:300]
        raise InputError(
            f"The file can't be read as IEEE Common Data Format: {reason}. Mend that record."
        ) from None
    case = module.value
    builder = GridBuilder(case.base_mva, "" if case.name == "case" else case.name[:100])
    for remark in module.diagnostics[:20]:
        if remark.severity != "remark" and "limits" not in remark.message:
            builder.notes.append(f"powerio reports: {remark.message[:300]}.")
    # Only the MATPOWER text gives the buses' names.
    emitted = re.search(
        r"^mpc\.bus_name = \{.*?^\};", powerio.emit(module, "matpower").text or "", re.M | re.S
    )
    _add_buses(builder, case, next(statements(emitted[0])).strings if emitted else ())
    _add_branches(builder, case)
    return case, builder


def _add_buses(builder: GridBuilder, case: Any, names: tuple[str, ...]) -> None:
    buses = case.buses
    for bus, name in zip(buses, names if len(names) == len(buses) else [""] * len(buses), strict=True):
        kind = _KINDS.get(bus["kind"], ISOLATED)
        builder.add_bus(Bus(str(bus["id"]), voltage=bus["vm"] or 1.0, angle=bus["va"], kind=kind, name=name))
    for load in (load for load in case.loads if load["in_service"]):
        builder.draw(builder.bus(str(load["bus"]), "load"), complex(load["p"], load["q"]))
    for shunt in (shunt for shunt in case.shunts if shunt["in_service"]):
        builder.add(builder.bus(str(shunt["bus"]), "shunt"), conductance=shunt["g"], susceptance=shunt["b"])
    for unit in case.generators:
        size = unit["pmax"] if unit["pmax"] < 9_999 else unit["pg"]  # 9,999 is the default.
        values = (unit["pg"], unit["qg"], unit["vg"], size, unit["in_service"])
        builder.generators.append(Generator(str(unit["bus"]), *values))
        if unit["in_service"] and unit["regulated_bus"] not in (None, 0, unit["bus"]):
            # Its set point is for another bus, so its own keeps the voltage that the file states.
            builder.generators[-1] = builder.generators[-1]._replace(voltage=None)


def _add_branches(builder: GridBuilder, case: Any) -> None:
    for branch in case.branches:
        source, target = (builder.bus(str(branch[end]), "branch") for end in ("from_id", "to_id"))
        ends = (complex(branch[f"g_{end}"], branch[f"b_{end}"]) for end in ("fr", "to"))
        builder.add_branch(
            source,
            target,
            Section(complex(branch["r"], branch["x"]), *ends),
            tap=branch["tap"] or 1.0,
            shift=branch["shift"],
            rating=branch["rate_a"],
            in_service=branch["in_service"],
        )
