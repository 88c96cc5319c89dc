"""A teacher's own lessons: the format, its errors and the folder."""

import re
from pathlib import Path

import pytest

import torusflow
from torusflow import InputError, gallery, settings
from torusflow.cli import main
from torusflow.handlers.learn import handlers
from torusflow.handlers.request import Request
from torusflow.teaching import measures, scenes
from torusflow.teaching.lesson import read_lesson

MANUAL = (Path(__file__).parents[3] / "docs" / "teaching.md").read_text(encoding="utf-8")
LESSON = """# Mine

A summary.

## First

Some words.

```scene
example = "pentagon"
gamma = 80
show = ["graph-view"]
```

```question
ask = "How many?"
measure = "solutions"
```

## Second

```question
ask = "Wind it."

[[goal]]
text = "Small"
measure = "nodes"
at_most = 5

[[goal]]
text = "Wound"
measure = "winding_number"
equals = 1
```
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(settings.LESSONS, str(tmp_path))
    return tmp_path


def write(folder, text, name="1-mine.md"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("# Mine", "Mine", 1, "Begin with a title"),
        ("## First", "First", 9, "in no step"),
        ("## Second", "## First", 20, "earlier step"),
        ("## Second", "# Second", 20, "one title"),
        ("## Second", "", 22, "one question"),
        ("```scene", "```scenes", 9, "Did you mean scene?"),
        ("```scene", "```text", 5, "needs a ```scene"),
        ('view"]\n```', 'view"]', 9, "never closed"),
        ('"pentagon"', "pentagon", 10, "not TOML"),
        ('"pentagon"', '"pentagram"', 10, "no example 'pentagram'"),
        ('"pentagon"', "5", 10, "text in quotes"),
        ('example = "pentagon"', 'file = "../grid.json"', 10, "beside the lesson"),
        ('example = "pentagon"', "edges = [[1, 2, -1]]", 10, "weight"),
        ('example = "pentagon"', "edges = [1, 2]", 10, "Write the edges"),
        ('example = "pentagon"', "", 9, "exactly one of"),
        ("gamma = 80", "gama = 80", 11, "Did you mean gamma?"),
        ("gamma = 80", "gamma = 100", 11, "up to 90°"),
        ("gamma = 80", "gamma = nan", 11, "finite"),
        ("gamma = 80", "winding = [1, 0]", 11, "1 cycle"),
        ("gamma = 80", "phases = [0]", 11, "5 nodes"),
        ("gamma = 80", "p = { 9 = 1 }", 11, "no node '9'"),
        ("gamma = 80", "p = { 1 = 1 }", 11, "sum"),
        ("gamma = 80", "places = { 1 = 3 }", 11, "Give [x, y]"),
        ("gamma = 80", "options.day = 2020-01-01", 11, "plain data"),
        ('"graph-view"', '"graph"', 12, "no picture 'graph'"),
        ('ask = "How many?"', "", 15, "`ask = …`"),
        ('"solutions"', '"len(solutions)"', 17, "no measure"),
        ('"solutions"', '"flow"\nedge = [1, 3]', 18, "no edge 1–3"),
        ('"solutions"', '"loop_flow"\ncycle = 2', 18, "no cycle σ2"),
        ('"solutions"', '"solutions"\ncycle = 1', 18, "takes no cycle"),
        ('"winding_number"', '"winding"', 32, "no measure 'winding'"),
        ("equals = 1", "", 30, "Say what the measure must be"),
    ],
)
def test_an_error_names_the_file_the_line_and_the_cause(tmp_path, old, new, line, words):
    with pytest.raises(InputError, match=rf"^1-mine\.md, line {line}: .*{re.escape(words)}"):
        read_lesson(write(tmp_path, LESSON.replace(old, new)))


def test_other_encodings_are_named_and_windows_line_ends_work(tmp_path):
    path = tmp_path / "mine.md"
    path.write_bytes(LESSON.replace("words", "wörds").encode("latin-1"))
    with pytest.raises(InputError, match="line 7: This is not UTF-8"):
        read_lesson(path)
    path.write_bytes(LESSON.replace("\n", "\r\n").encode("utf-8-sig"))
    first, second = read_lesson(path).steps
    assert second.scene is first.scene


def test_markup_stays_text(tmp_path):
    words = "<script>x()</script> [a](javascript:x()) ![b](picture.png) **bold**"
    html = read_lesson(write(tmp_path, LESSON.replace("Some words.", words))).steps[0].html
    assert "&lt;script&gt;" in html and "<strong>bold</strong>" in html
    assert not re.search('<script|<img|href="javascript', html)


def test_a_folder_adds_and_replaces_lessons_and_a_broken_one_spoils_nothing(folder):
    built_in = len(handlers.index(Request({}))["lessons"])
    torusflow.write(gallery.load("ring-9"), folder / "nine.json")
    write(folder, LESSON.replace('example = "pentagon"', 'file = "nine.json"'))
    write(folder, LESSON, "2-trees.md")
    write(folder, LESSON, "3-trees.md")
    write(folder, "No title", "broken.md")
    write(folder, "Notes", "README.md")
    index = handlers.index(Request({}))
    assert [card["key"] for card in index["lessons"] if card["own"]] == ["mine", "trees"]
    assert len(index["lessons"]) == built_in + 1
    assert [problem.split(":")[0] for problem in index["problems"]] == [
        "3-trees.md, line 1",
        "broken.md, line 1",
    ]

    answer = Request({"options": {"lesson": "mine", "step": "first", "answer": "5"}})
    assert handlers.check(answer)["verdict"] == "right"
    torusflow.write(gallery.load("ring-6"), folder / "nine.json")
    assert handlers.check(answer)["verdict"] == "wrong"


def test_a_missing_folder_or_lesson_is_named(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="no lesson 'nothing'"):
        handlers.lesson(Request({"options": {"lesson": "nothing"}}))
    monkeypatch.setenv(settings.LESSONS, str(tmp_path / "absent"))
    with pytest.raises(InputError, match="--lessons"):
        settings.check()


def test_the_command_prints_answers_and_finds_a_question_without_one(tmp_path, capsys):
    write(tmp_path, re.search(r"````markdown\n(.*?)````", MANUAL, re.S)[1], "hexagon.md")
    assert main(["lessons", str(tmp_path)]) == 0
    assert re.search(r"```text\n(.*?)```", MANUAL, re.S)[1] == capsys.readouterr().out
    write(tmp_path, LESSON.replace('"solutions"', '"energy"\nwinding = [2]'))
    assert main(["lessons", str(tmp_path)]) == 2
    assert "1-mine.md, line 15: This question has no answer" in capsys.readouterr().err


def test_the_manual_names_every_measure_picture_and_control():
    names = (*measures.MEASURES, *scenes.PICTURES, *scenes.CONTROLS)
    assert [name for name in names if f"`{name}`" not in MANUAL] == []


def test_headings_that_were_copied_from_a_web_page(tmp_path):
    (tmp_path / "mine.md").write_text(LESSON.replace("# ", "#\xa0"), encoding="utf-8")
    assert [step.title for step in read_lesson(tmp_path / "mine.md").steps][:2] == ["First", "Second"]
