import os

import pytest


def missing(reason):
    """Skip a test that lacks something outside Python; in CI, fail it."""
    if os.environ.get("WORKBENCH_REQUIRE_ALL"):
        pytest.fail(reason)
    pytest.skip(reason)
