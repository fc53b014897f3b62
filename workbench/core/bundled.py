"""Where the notebooks, reports and instances that ship with the package are."""

from pathlib import Path
from typing import Literal

PACKAGE = Path(__file__).resolve().parents[1]


def bundled(folder: Literal["notebooks", "reports", "instances"]) -> Path:
    """The folder inside an installed wheel, or beside the package in a checkout."""
    installed = PACKAGE / "_bundled" / folder
    return installed if installed.is_dir() else PACKAGE.parent / folder
