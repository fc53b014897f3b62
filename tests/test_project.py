import tomllib
from pathlib import Path

import pytest
import yaml

import workbench as wb

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def test_the_conda_environment_is_in_step_with_the_project():
    *packages, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))[
        "dependencies"
    ]
    assert packages == [f"python{PROJECT['requires-python']}", "pip", *PROJECT["dependencies"]]
    assert from_pip == {"pip": ["--editable ."]}


@pytest.mark.parametrize("name", wb.__all__)
def test_a_public_name_exists_and_is_documented(name):
    assert getattr(wb, name).__doc__
    manual = "".join(page.read_text("utf-8") for page in (ROOT / "docs").rglob("*.md"))
    assert name in manual
