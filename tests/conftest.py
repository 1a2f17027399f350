import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from muc_engine.recursion import deep_recursion
from shortcuts import forced

# MUC_LINT_TEST_SCALE=20 runs twenty times the examples, on new seeds.
SCALE = int(os.environ.get("MUC_LINT_TEST_SCALE", "1"))
settings.register_profile(
    "seeded",
    derandomize=SCALE == 1,
    max_examples=100 * SCALE,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# A run in the background ignores Ctrl-C, and the programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    os.environ["MUC_LINT_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(params=["on", "off"])
def shortcuts(request):
    """Runs a test twice: with every shortcut forced on, and with none."""
    with forced(request.param == "on"):
        yield


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return Path()


@pytest.fixture(autouse=True, scope="session")
def deep_stack():
    with deep_recursion():
        yield
