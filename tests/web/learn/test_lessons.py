"""The built-in lessons, answered as the browser answers them."""

import math
import re
from dataclasses import replace

import networkx as nx
import pytest

from tests.lesson_answers import ANSWERS
from torusflow import Edge, InputError, Network, Node, gallery, result_cache, solve
from torusflow.formats.document import to_document
from torusflow.handlers.learn import handlers
from torusflow.handlers.request import Request
from torusflow.model.cache import Cache
from torusflow.teaching import catalog, scenes
from torusflow.web.folders import ASSETS

STEPS = [(key, number) for key, answers in ANSWERS.items() for number in range(1, len(answers) + 1)]


def check(key, number, answer, network=None):
    step = handlers.lesson(Request({"options": {"lesson": key}}))["steps"][number - 1]
    options = {"lesson": key, "step": step["key"]}
    if network is not None:
        return handlers.check(Request({"network": to_document(network), "options": options}))
    if not isinstance(answer, dict):
        return handlers.check(Request({"options": options | {"answer": str(answer)}}))
    view, document = step["scene"]["options"] | answer, step["scene"]["network"]
    if "gamma" in view:
        document["gamma"] = math.radians(view.pop("gamma"))
    document |= {key: view.pop(key) for key in ("load", "flux") if key in view}
    return handlers.check(Request({"network": document, "options": options | {"view": view}}))


def test_every_lesson_is_listed_and_has_its_answers_here():
    index = handlers.index(Request({}))
    assert index["problems"] == []
    lengths = {card["key"]: len(card["steps"]) for card in index["lessons"]}
    assert lengths == {key: len(answers) for key, answers in ANSWERS.items()} | {"challenges": len(WITNESSES)}


@pytest.mark.parametrize(("key", "number"), STEPS)
def test_a_question_takes_the_right_answer_and_helps_with_a_wrong_one(key, number):
    right, wrong = ANSWERS[key][number - 1]
    good, bad = check(key, number, right), check(key, number, wrong)
    assert (good["verdict"], bad["verdict"]) == ("right", "wrong")
    assert good["advice"] and bad["advice"] and good["advice"] != bad["advice"]
    step = catalog.find(key).steps[number - 1]
    assert "<blockquote>" in step.html, "there is something to try"
    if isinstance(right, dict):
        assert check(key, number, {})["verdict"] == "wrong", "the scene must not begin solved"
    if isinstance(right, int):
        choices = range(1, len(step.question.claims) + 1)
        assert [n for n in choices if check(key, number, n)["verdict"] == "right"] == [right]


def test_every_picture_is_a_widget():
    scripts = "".join(path.read_text(encoding="utf-8") for path in ASSETS.rglob("*.js"))
    assert set(scenes.PICTURES) <= set(re.findall(r'(?:widget|standalone|chart)\("([\w-]+)"', scripts))


def test_the_page_is_sent_no_hint_or_explanation():
    sent = str(handlers.lesson(Request({"options": {"lesson": "trees"}})))
    for step in catalog.find("trees").steps:
        assert step.question.hint not in sent and step.question.why not in sent


@pytest.mark.parametrize(
    ("key", "number", "answer", "words"),
    [
        ("winding-numbers", 2, "+1", "not the sign"),
        ("phases-and-flows", 2, "0.41", "radians"),
        ("cells", 2, "3/4", "percentage"),
        ("trees", 1, "0,65", "close"),
        ("trees", 1, "9", "too high"),
    ],
)
def test_a_common_slip_is_named(key, number, answer, words):
    assert words in check(key, number, answer)["note"]


@pytest.mark.parametrize("answer", ["", "seven", "1/0", "nan", "1e999", "2**3", "1,2,3"])
def test_what_is_no_number_is_refused(answer):
    with pytest.raises(InputError, match="Type a number"):
        check("trees", 1, answer)


def ring(size, p=0.0, gamma=1.5, **edge):
    nodes = [Node(i, {0: p, 1: -p}.get(i, 0.0)) for i in range(size)]
    return Network(nodes, [Edge(i, (i + 1) % size, **edge) for i in range(size)], gamma=gamma)


def rings_at_one_node(*sizes):
    graph = nx.Graph()
    for size in sizes:
        nx.add_cycle(graph, [0, *range(max(len(graph), 1), max(len(graph), 1) + size - 1)])
    return Network.from_networkx(graph, gamma=math.pi / 2)


def hexagon_and_pentagon(gamma):
    graph = nx.cycle_graph(9)
    graph.add_edge(0, 4)
    return Network.from_networkx(graph, gamma=gamma)


# For each challenge: a network that meets it, then near misses with the goal that each one misses.
WITNESSES = [
    (
        ring(5),
        [(ring(6), 0), (ring(5, function="linear"), 1), (ring(5, gamma=1.25), 2)],
    ),
    (ring(5, p=0.3), [(ring(5, p=0.01), 2), (ring(9, p=0.7), 0)]),
    (
        hexagon_and_pentagon(math.pi / 2),
        [
            (hexagon_and_pentagon(math.radians(89.3)), 2),
            (ring(12, gamma=math.pi / 2), 0),
            (ring(7, gamma=3, function="linear"), 1),
        ],
    ),
    (ring(10, p=1.4), [(ring(10, p=1.1), 3), (ring(10, p=1.9), 2)]),
    (rings_at_one_node(5, 5, 5, 8), [(rings_at_one_node(5, 5, 5, 7), 2), (rings_at_one_node(*[5] * 5), 0)]),
    (gallery.load("petersen"), [(ring(4), 3), (ring(5), 4), (ring(5, gamma=1.2), 2), (ring(5, p=1), 1)]),
]


@pytest.mark.parametrize("number", range(1, len(WITNESSES) + 1))
def test_a_challenge_has_a_solution_and_rejects_near_misses(number):
    witness, misses = WITNESSES[number - 1]
    assert check("challenges", number, "", witness)["verdict"] == "right"
    assert check("challenges", number, "", Network([], []))["verdict"] == "wrong"
    for network, goal in misses:
        found = check("challenges", number, "", network)
        assert found["verdict"] == "wrong" and found["advice"]
        assert [i for i, (met, _) in enumerate(found["goals"]) if not met] == [goal]


def test_an_incomplete_search_is_never_right(monkeypatch):
    monkeypatch.setattr(result_cache, "cache", Cache(entries=9))
    monkeypatch.setattr(
        result_cache, "solve", lambda net, **_: replace(solve(net), complete=False, reason="Time.")
    )
    for found in (check("challenges", 1, "", ring(5)), check("exponentially-many", 1, "81")):
        assert found["verdict"] == "unsure" and "incomplete" in found["note"]


@pytest.mark.parametrize(
    ("edge", "plain"), [({"shift": 0.1}, False), ({"max_angle": 1.4}, False), ({"rating": 1}, True)]
)
def test_a_challenge_allows_plain_edges_only(edge, plain):
    assert check("challenges", 1, "", ring(5, **edge))["goals"][1][0] is plain
