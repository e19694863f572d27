"""The page in Chromium, on a wide and a narrow screen. It runs with `pytest --browser`."""

import pytest

from sohlob_ref.cli import main

pytestmark = pytest.mark.browser

OVERFLOWING_LABELS = """() => [...document.querySelectorAll('svg text')].filter(label => {
    const own = label.getBoundingClientRect(), frame = label.closest('svg').getBoundingClientRect();
    return own.left < frame.left - 1 || own.right > frame.right + 1;
}).map(label => label.textContent)"""


@pytest.fixture(params=[1280, 360])
def open_page(request, browser, tmp_path):
    context = browser.new_context(viewport={"width": request.param, "height": 800}, offline=True)

    def explain(*words):
        assert main(["explain", "--out", str(tmp_path / "run.html"), *words]) == 0
        page = context.new_page()
        page.goto((tmp_path / "run.html").as_uri())
        return page

    yield explain
    context.close()


def is_on_screen(element):
    return 0 <= element.bounding_box()["y"] < 800


def test_a_reader_can_walk_through_the_rounds(open_page):
    page = open_page("--rows", "48")
    page.get_by_role("link", name="Round 2").click()
    assert is_on_screen(page.get_by_role("heading", name="Round 2", exact=True))
    closed = page.locator("#round-2 details.set").last
    assert not closed.locator("svg").first.is_visible()
    closed.locator("summary").first.click()
    assert closed.locator("svg").first.bounding_box()["width"] > 280

    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.evaluate(OVERFLOWING_LABELS) == []
    assert page.evaluate("performance.getEntriesByType('resource').length") == 0


def test_the_banner_leads_to_the_violation(open_page):
    page = open_page("--model", "halves", "--reading", "printed", "--rows", "16")
    page.get_by_role("link", name="Lemma C.2 is violated").click()
    violation = page.locator("#first-violation")
    assert is_on_screen(violation)
    assert "yet is not in I" in violation.inner_text()
