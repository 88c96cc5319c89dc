"""Every result keeps the one contract, and is in the reference."""

import dataclasses
import importlib
import inspect
import pkgutil

import pytest

import torusflow
from torusflow import Reported, Status, analysis, gallery, geometry, solve
from torusflow.manual.reference import public_names, reference, returned_classes
from torusflow.progress import Shortfall, Table, shortfall

PENTAGON = gallery.load("pentagon")
# Their `status` names what they found, or they hold only a count. The table or diagram round them reports.
ROWS = {"Outage", "SolutionOutage", "Count", "Switch"}


def test_every_returned_class_is_documented_in_the_reference():
    text, returned = reference(), returned_classes()
    assert {"Table", "Outage", "Margin", "Curve", "Effort", "Figure"} <= {kind.__name__ for kind in returned}
    for kind in returned:
        assert f"\n### {kind.__name__}\n" in text
        assert vars(kind).get("__doc__") and not kind.__doc__.startswith(f"{kind.__name__}("), kind


def test_every_public_function_says_what_it_returns():
    functions = [thing for _, _, thing in public_names() if inspect.isfunction(thing)]
    assert [f.__name__ for f in functions if isinstance(f.__annotations__.get("return", ""), str)] == []


def test_whatever_can_be_incomplete_is_reported():
    outside = []
    for package in (analysis, torusflow.solver, torusflow.cells):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if found.name.endswith("compiled"):
                continue
            for kind in vars(importlib.import_module(found.name)).values():
                if dataclasses.is_dataclass(kind) and kind.__module__ == found.name:
                    names = {*vars(kind), *(field.name for field in dataclasses.fields(kind))}
                    outside += [kind.__name__] * ("complete" in names and not issubclass(kind, Reported))
    assert set(outside) <= ROWS


def cut_short():
    return solve(PENTAGON, max_cells=1)


@pytest.mark.parametrize(
    ("make", "status"),
    [
        (lambda: solve(PENTAGON), Status.COMPLETE),
        (cut_short, Status.WORK_LIMIT),
        (lambda: analysis.compare(solve(PENTAGON), solve(PENTAGON)), Status.COMPLETE),
        (lambda: analysis.compare(solve(PENTAGON), cut_short()), Status.WORK_LIMIT),
        (lambda: analysis.edge_extremes(cut_short()), Status.WORK_LIMIT),
        (lambda: analysis.staircase(PENTAGON), Status.COMPLETE),
        (lambda: analysis.outages(PENTAGON), Status.COMPLETE),
        (lambda: analysis.outages(gallery.load("two-rings"), time_limit=1e-9), Status.TIME_LIMIT),
        (lambda: analysis.capacities(gallery.load("two-rings"), time_limit=1e-9), Status.TIME_LIMIT),
        (lambda: analysis.basins(PENTAGON, 10), Status.COMPLETE),
        (lambda: analysis.basins(PENTAGON, 10, time_limit=1e-9), Status.TIME_LIMIT),
        (lambda: analysis.simulate(PENTAGON, [0, 0.1, 0, 0, 0]), Status.COMPLETE),
        (lambda: analysis.equilibria(gallery.load("square")), Status.UNDECIDED),
        (lambda: geometry.winding_cells(PENTAGON), Status.COMPLETE),
        (lambda: geometry.winding_cells(PENTAGON, limit=1), Status.WORK_LIMIT),
        (lambda: Table((), 2), Status.RUNNING),
    ],
)
def test_status_reason_and_complete_agree(make, status):
    result = make()
    assert isinstance(result, Reported) and result.status is status
    assert result.complete == (status is Status.COMPLETE) == (result.reason == "")


def test_one_field_is_enough_to_mark_a_result_as_incomplete():
    whole = analysis.Basins(PENTAGON, (), 0, 1, 0, 0, 0)
    assert whole.complete and not dataclasses.replace(whole, reason="Cut short.").complete
    result = solve(PENTAGON)
    assert dataclasses.replace(result, complete=False).status is Status.STOPPED
    assert not dataclasses.replace(result, status=Status.TIME_LIMIT).complete


def test_a_whole_lacks_what_its_parts_lack():
    undecided, late = Shortfall(Status.UNDECIDED, "A."), Shortfall(Status.TIME_LIMIT, "B.")
    assert shortfall() == shortfall(Shortfall(), solve(PENTAGON)) == (Status.COMPLETE, "")
    assert shortfall(undecided, late, undecided) == (Status.TIME_LIMIT, "A. B.")
    assert shortfall(late, Shortfall(Status.RUNNING)).status is Status.RUNNING
