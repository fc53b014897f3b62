import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.needs import missing

# No deadline, because a kernel's first call compiles it.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

if folder := os.environ.get("WORKBENCH_DATA"):
    # Tests change directory and start other processes.
    os.environ["WORKBENCH_DATA"] = str(Path(folder).resolve())


@pytest.fixture(scope="session")
def data():
    """The folder of published benchmark files."""
    folder = os.environ.get("WORKBENCH_DATA")
    if not folder or not Path(folder, "solutions").is_dir():
        missing("WORKBENCH_DATA does not name the folder of benchmark files and their solutions")
    return Path(folder)
