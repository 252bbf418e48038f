import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def public_data():
    """The folder that holds the public `corpora/` and `texts/`."""
    folder = os.environ.get("KIRIHARI_DATA")
    if not folder:
        pytest.skip("set KIRIHARI_DATA to the folder of public corpora to run this")
    return Path(folder).resolve()
