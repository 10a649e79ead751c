"""Makes service.py importable from every folder of tests, and provides one shared server."""
import pytest

from service import Server


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running
