import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

from tests.needs import missing

# No deadline, because a kernel's first call compiles it.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# A shell's background jobs start with Ctrl-C ignored, and some tests send it.
signal.signal(signal.SIGINT, signal.default_int_handler)

if folder := os.environ.get("WORKBENCH_DATA"):
    # Tests change directory and start other processes.
    os.environ["WORKBENCH_DATA"] = str(Path(folder).resolve())

# A mirror replaces the catalogue's addresses, and this one fails without opening a connection.
os.environ["WORKBENCH_MIRROR"] = "offline://tests"
# Until the fixture below takes over, for anything loaded while tests are being collected.
os.environ["WORKBENCH_DOWNLOADS"] = os.devnull


@pytest.fixture(scope="session")
def data():
    """The folder of published benchmark files."""
    folder = os.environ.get("WORKBENCH_DATA")
    if not folder or not Path(folder, "solutions").is_dir():
        missing("WORKBENCH_DATA does not name the folder of benchmark files and their solutions")
    return Path(folder)


@pytest.fixture(scope="session", autouse=True)
def _no_downloads(tmp_path_factory):
    """Keeps every test, and any process it starts, out of the user's downloads."""
    os.environ["WORKBENCH_DOWNLOADS"] = str(tmp_path_factory.mktemp("downloads"))
