import tempfile

import pytest

import workbench as wb


@pytest.fixture(autouse=True)
def stills_go_to_the_test_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


@pytest.fixture(scope="session")
def tour():
    return wb.TSP.random(20, seed=1)
