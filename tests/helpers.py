"""Small scenarios, and ways to run them."""

import json
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import vegsim
from vegsim.batch.study import check_scenario
from vegsim.engine.simulation import set_up
from vegsim.forcing.loader import Loader
from vegsim.scenario.loading import load_scenario

COMMAND = [sys.executable, "-m", "vegsim"]
TREES = [
    {"x": 0, "y": 0, "height": 16, "diameter": 22},
    {"x": 3, "y": 1, "height": 12, "diameter": 15},
    {"x": -2, "y": 4, "height": 20, "diameter": 30},
]


def scenario(model="tree_array", end="2013-01-03", start="2013-01-01", **keys):
    """Three trees at EucFACE under generated weather. `keys` are laid over that."""
    stand = {"area": 80, "trees": {"list": TREES}}
    return {
        "extends": "sites/eucface.yaml",
        "model": model,
        "period": {"start": start, "end": end},
        "stand": stand,
        **keys,
        "forcing": {"co2": 400, **keys.get("forcing", {})},
    }


def run(given, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", vegsim.VegsimWarning)
        return vegsim.run(given, **options)


def simulation(given, *overrides, profiles=()):
    return set_up(load_scenario(given, profiles, overrides).members[0], Loader())


def check(given, *overrides, profiles=()):
    return check_scenario(load_scenario(given, profiles, overrides))


def refusal(given, *overrides, profiles=()):
    """The message with which a scenario is refused."""
    with pytest.raises(vegsim.InputError) as caught:
        check(given, *overrides, profiles=profiles)
    return str(caught.value)


def write(name, text, encoding="utf-8"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return str(path)


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text())


def command(*arguments):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True)
