"""Hand-ins, and marking them by the command."""

import csv
import json
import math
from pathlib import Path

import pytest

import torusflow
from torusflow import InputError, settings
from torusflow.cli import main
from torusflow.handlers.learn import handlers, homework
from torusflow.handlers.request import Request

FIXTURE = Path(__file__).parents[2] / "data" / "v1" / "hand-in.json"
FIRST = json.loads(FIXTURE.read_text(encoding="utf-8"))
ESSAY = (
    '# Essay\n## Why\n```scene\nexample = "square"\n```\n```question\nask = "Why?"\nfree_text = true\n```\n'
)


def marks(document):
    text = document if isinstance(document, str) else json.dumps(document)
    return list(homework.marks(Request({"options": {"text": text}})))[-1]


def handing_in(*answers, student="Student B"):
    return FIRST | {"student": student, "answers": list(answers)}


def test_the_fixture_of_version_1_is_marked():
    found = marks(FIRST)
    tried = [mark for mark in found["marks"] if mark["verdict"] != "blank"]
    assert [mark["verdict"] for mark in tried] == ["right", "helped", "wrong", "unkept", "right", "right"]
    assert (found["student"], found["problems"], len(found["marks"])) == ("Student A", [], 15)
    assert tried[4]["given"] == "(+1, +1)" and len(tried[5]["drawing"]["edges"]) == 5


def test_a_file_is_not_believed():
    pentagon = FIRST["answers"][-1]["drawing"]
    claimed = {"lesson": "trees", "step": "the-flows-are-forced", "text": "5", "verdict": "right"}
    # This network has no solution, as the goal asks. But the goal is about the lesson's tree.
    overloaded = pentagon | {"nodes": [{"id": "1", "p": 9}, *pentagon["nodes"][1:]]}
    swapped = {"lesson": "trees", "step": "so-the-angles-are-forced-too", "drawing": overloaded}
    swapped["figure"] = overloaded | {"load": 1}
    narrow = FIRST["answers"][-1] | {"drawing": pentagon | {"gamma": 1.2}}
    found = marks(handing_in(claimed, swapped, narrow))["marks"]
    assert [mark["verdict"] for mark in found[:4]] == ["wrong", "wrong", "blank", "wrong"]
    assert found[3]["note"] == "Not met: Exactly 3 solutions."


@pytest.mark.parametrize(
    "change",
    [{"drawing": {"format": "torusflow"}}, {"drawing": None, "text": "3"}, {"options": {"winding": 1}}],
)
def test_one_damaged_answer_spoils_no_other(change):
    found = marks(handing_in(FIRST["answers"][-1] | change, FIRST["answers"][0]))["marks"]
    assert [mark["verdict"] for mark in found if mark["verdict"] != "blank"] == ["unsure", "right"]


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (json.dumps(FIRST)[:300], "cut short"),
        ([], "not a hand-in"),
        (FIRST | {"version": 2}, "newer torusflow"),
        (FIRST | {"student": " "}, "name is empty"),
        (FIRST | {"answers": [3]}, "no list of answers"),
        (handing_in(*FIRST["answers"][:1] * 2), "twice"),
        (handing_in(FIRST["answers"][1] | {"text": 3}), "text is 3"),
        (FIRST | {"padding": "x" * 10**6}, "over 1 MB"),
    ],
    ids=range(8),
)
def test_a_damaged_file_is_refused_with_its_cause(document, words):
    with pytest.raises(InputError, match=words):
        marks(document)


def test_the_command_marks_three_and_names_the_damaged_one(tmp_path, capsys):
    lessons, files = tmp_path / "lessons", tmp_path / "class"
    lessons.mkdir()
    files.mkdir()
    (lessons / "essay.md").write_text(ESSAY)
    essay = {"lesson": "essay", "step": "why", "text": "=1+1, as\nit winds \x1b[2J"}
    (files / "a.json").write_bytes(FIXTURE.read_bytes())
    (files / "b.json").write_text(json.dumps(handing_in(essay, student="=Student B")))
    (files / "c.json").write_text(json.dumps(handing_in(FIRST["answers"][0], student="Student C")), "utf-16")
    (files / "cut.json").write_text(json.dumps(FIRST)[:200])
    (files / "legacy.json").write_text(json.dumps(handing_in(student="É"), ensure_ascii=False), "cp1252")
    outputs = ["--csv", str(tmp_path / "marks.csv"), "--drawings", str(tmp_path / "drawn")]
    assert main(["mark", str(files), "--lessons", str(lessons), *outputs]) == 2
    printed = capsys.readouterr()
    assert "cut.json: It is damaged" in printed.err and "+ w x" in printed.out and "\x1b" not in printed.out
    assert "legacy.json: It is not Unicode" in printed.err
    with (tmp_path / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["Student"], row["Right"]) for row in rows] == [
        ("'=Student B", "0"),
        ("Student A", "4"),
        ("Student C", "1"),
    ]
    assert rows[0]["Essay 1: Why (answer)"].startswith("'=1+1")
    (drawing,) = (tmp_path / "drawn").iterdir()
    assert torusflow.solve(torusflow.read(drawing)).count == 3

    assert main(["mark", str(files / "b.json"), "--json"]) == 2
    assert "no lesson 'essay'" in json.loads(capsys.readouterr().out)["problems"][0]
    assert main(["mark", str(FIXTURE)]) == 0


@pytest.mark.parametrize(
    ("lesson", "step", "words"),
    [
        ("trees", "the-flows-are-forced", "The answer is <strong>0.7</strong>"),
        ("cells", "two-cycles-two-numbers", "(+1, +1)"),
        ("challenges", "three-from-five", "Draw a ring of five"),
    ],
)
def test_a_worked_answer_gives_the_answer(lesson, step, words):
    assert words in handlers.worked(Request({"options": {"lesson": lesson, "step": step}}))["html"]


@pytest.mark.parametrize("answer", ["12", "−12"])
def test_a_loop_flow_is_right_whichever_way_it_was_counted(answer):
    options = {"lesson": "loop-flows", "step": "more-turns-more-flow", "answer": answer}
    assert handlers.check(Request({"options": options}))["verdict"] == "right"


@pytest.mark.parametrize(("controls", "verdict"), [('["shift-slider"]', "right"), ("[]", "wrong")])
def test_a_shift_counts_only_where_the_figure_can_move_it(tmp_path, monkeypatch, controls, verdict):
    goal = '[[goal]]\ntext = "10°"\nmeasure = "largest_angle"\nequals = 10'
    text = ESSAY.replace("free_text = true", goal).replace('"square"', f'"square"\ncontrols = {controls}')
    (tmp_path / "shift.md").write_text(text, encoding="utf-8")
    monkeypatch.setenv(settings.LESSONS, str(tmp_path))
    # The square's four edges share 40°.
    answer = {"lesson": "shift", "step": "why", "figure": {"shifts": [math.radians(40), 0, 0, 0]}}
    assert marks(handing_in(answer))["marks"][0]["verdict"] == verdict
