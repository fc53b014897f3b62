import pytest

from tests.browser.lab import chromium, chromium_path, jupyter_lab
from tests.needs import missing


# Not for the session: while Playwright is open it holds the event loop that papermill needs.
@pytest.fixture(scope="module")
def browser():
    if chromium_path() is None:
        missing("Chromium is not on the PATH")
    with chromium() as opened:
        yield opened


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with jupyter_lab(tmp_path_factory.mktemp("lab")) as running:
        yield running
