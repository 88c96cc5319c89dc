import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import ring
from torusflow import Edge, InputError, Network, Node, gallery, solve
from torusflow.formats.document import to_document
from torusflow.handlers import studio as answers
from torusflow.handlers.request import Request


def answer(network, **options):
    return answers.answer(Request({"network": to_document(network), "options": options}))


def test_pages_cover_every_solution_once():
    network = gallery.load("pentagon-chain-4")
    pages = int(answer(network)["pages"])
    seen = [s["winding"] for page in range(pages) for s in answer(network, page=str(page))["solutions"]]
    assert len(seen) == len(set(seen)) == 81


def test_sorting_and_filtering():
    reply = answer(gallery.load("honeycomb-2x2"), sort="energy", filter=[0, 0])
    energies = [round(s["energy"], 9) for s in reply["solutions"]]
    assert energies == sorted(energies)
    assert {s["winding"][0] for s in reply["solutions"]} == {0}
    assert reply["count"] == "13"


def test_the_chosen_solution_is_sent_even_off_the_page():
    assert answer(gallery.load("pentagon-chain-4"), winding=[-1] * 4)["chosen"]["winding"] == (-1,) * 4


def test_options_left_over_from_another_network_are_harmless():
    reply = answer(ring(5), winding=[1, 2, 3], filter=[7, 1], page="99")
    assert (reply["chosen"]["winding"], len(reply["solutions"])) == ((0,), 3)


def test_too_large_a_gamma_comes_with_the_limit():
    reply = answer(ring(5, gamma=2))
    assert "increases only up to" in reply["problem"]
    assert reply["gammaLimit"] == pytest.approx(1.5707963)


def test_each_part_reports_its_imbalance():
    nodes = [Node("a", 1), Node("b", -0.25), Node("lone", 2)]
    reply = answer(Network(nodes, [Edge("a", "b")], balance="slack", slack=["b"]))
    assert reply["imbalances"] == [
        {"excess": 0.75, "nodes": 2, "slack": "b"},
        {"excess": 2, "nodes": 1, "slack": "lone"},
    ]


@pytest.mark.parametrize("options", [{"page": "-1"}, {"page": 3}, {"sort": "size"}, {"winding": "up"}])
def test_bad_options_are_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        answer(ring(5), **options)


def test_a_lossy_answer_has_both_ends_and_no_energy():
    line = Network([Node("a"), Node("b", -0.5)], [Edge("a", "b", lag=0.2)], balance="slack", slack=["a"])
    reply = answer(line, sort="energy")
    solution = reply["chosen"]
    assert solution["energy"] is None and "no energy" in reply["noEnergy"]
    assert solution["targetFlows"] == [-0.5]
    assert solution["flows"] == pytest.approx([0.5 + solution["losses"]])
    assert solution["balancing"] == {"total": pytest.approx(solution["flows"][0]), "nodes": 1, "node": "a"}


def test_the_list_at_the_top_of_the_slider_is_whole_or_absent():
    def at_top(network):
        return answers.answer_at_top(Request({"network": to_document(network)}))

    assert len(at_top(ring(12, gamma=0.1))["solutions"]) == 7
    assert at_top(gallery.load("pentagon-chain-8")) == {}


def test_one_requests_search_does_not_hold_up_anothers():
    both_searching = threading.Barrier(2, timeout=30)

    def slow_search(network):
        both_searching.wait()
        return solve(network)

    def count(size):
        return Request({"network": to_document(ring(size))}, slow_search).result.count

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(count, (5, 9))) == [3, 5]
