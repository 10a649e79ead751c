"""Makes service.py importable from every folder of tests, and provides one shared server."""
import pytest

pytest.register_assert_rewrite("cluster", "jobs", "service")

from service import Server  # noqa: E402


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running
