from playwright.sync_api import expect

from tests.grids.support import case_text
from tests.grids.test_verdict import undispatched
from torusflow.formats.document import to_document
from torusflow.formats.grids.matpower.case import read_matpower
from torusflow.layout.positions import with_layout


def test_losses_the_ac_verdict_and_sharing(app):
    page = app.open("/?example=ieee14")
    losses, check = page.get_by_label("Losses", exact=True), page.get_by_role("button", name="AC check")
    verdict = page.locator(".ac-verdict [role=status]")
    check.click()
    expect(verdict).to_contain_text(
        "It holds in the same cell. The lowest voltage is 1.010 per unit, at bus 3."
    )

    losses.click()
    page.wait_for_function("tf.main.doc.edges[0].lag")
    app.settle()
    expect(losses).to_be_checked()
    expect(verdict).to_have_text("")
    assert abs(page.evaluate("tf.main.solution.flows[0]") - 1.568829) < 1e-4
    page.keyboard.press("Control+z")
    expect(losses).not_to_be_checked()

    page.evaluate("tf.main.edit((doc) => (doc.edges[0].weight = 9))")
    app.settle()
    check.click()
    expect(verdict).to_contain_text("It holds in the same cell.")
    page.evaluate("tf.main.edit((doc) => (doc.edges[0].function = 'linear'))")
    app.settle()
    losses.click()
    expect(page.get_by_role("alert").last).to_contain_text("edge 1–2 is no sine")
    expect(losses).not_to_be_checked()

    stuck = to_document(with_layout(read_matpower(case_text(undispatched()))))
    page.evaluate("(doc) => tf.main.open(doc)", stuck)
    page.get_by_role("button", name="Share among the generators").click()
    expect(page.locator("#solution-count")).to_have_text("1 solution")

    page.evaluate("tf.openExample('pentagon')")
    expect(losses).to_have_count(0)
    expect(check).to_have_count(0)
