"""Fixtures that many tests share."""

from importlib.metadata import EntryPoint

import pytest
from hypothesis import settings

from tests.locations import DATA, require
from vegsim.models import registry

settings.register_profile("quick", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def data(monkeypatch):
    monkeypatch.setenv("VEGSIM_DATA", str(require(DATA)))
    return DATA


@pytest.fixture
def toy_cores(monkeypatch):
    """Registers the cores of tests/toys.py as another package would."""
    toys = {n: EntryPoint(n, f"tests.toys:{n.title()}", "vegsim.models") for n in ("bucket", "rings")}
    entries = registry._entries() | toys
    monkeypatch.setattr(registry, "_entries", lambda: entries)
