import os
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parent.parent
REFERENCE_DATA = Path(os.environ.get("RELIALIB_REFERENCE_DATA", ROOT.parent / "shared" / "data"))


@pytest.fixture(scope="session")
def reference_data():
    """Find a file of reference data that may not be redistributed, or skip the test."""

    def find(name):
        path = REFERENCE_DATA / name
        if not path.exists():
            pytest.skip(f"{name} is not distributed with the project (RELIALIB_REFERENCE_DATA)")
        return path

    return find
