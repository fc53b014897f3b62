import shutil

import pytest
from playwright.sync_api import expect

from tests.browser.lab import LAPTOP, chromium, chromium_path, jupyter_lab
from tests.course.lessons import NOTEBOOKS
from tests.needs import missing

pytestmark = pytest.mark.browser


def test_a_new_user_sees_a_moving_picture_and_follows_the_map_to_a_folded_solution(tmp_path):
    if chromium_path() is None:
        missing("Chromium is not on the PATH")
    shutil.copy(NOTEBOOKS[1], tmp_path)
    with chromium() as browser, jupyter_lab(tmp_path) as lab:
        notebook = lab.open(browser, NOTEBOOKS[0])
        page = notebook.page
        picture = notebook.run(1).locator(".wb-player canvas").first
        expect(notebook.cell(1)).to_contain_text("Rolled")
        box = picture.bounding_box()
        assert box["y"] + 0.8 * box["height"] < LAPTOP["height"]

        page.get_by_role("link", name="1. Local search").click()
        solution = page.locator("details", has_text="tardiness = 2 + 11")
        solution.scroll_into_view_if_needed()
        expect(solution.locator("pre")).to_be_hidden()
        solution.locator("summary").click()
        expect(solution.locator("pre")).to_be_visible()
        assert not page.errors
