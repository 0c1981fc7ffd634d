"""Scenarios as saved in format 1. Never edit the files beside this: users have their like."""

import tomllib
from pathlib import Path

import pytest

from headrace.core import link, load_scenario, run
from headrace.core.provenance import changed_prices
from headrace.core.scenario import to_data

FOLDER = Path(__file__).with_name("format_1")


def holds(found, stored):
    """Whether everything stored is found. Later releases may add keys."""
    if isinstance(stored, dict):
        return all(holds(found[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(found) == len(stored) and all(map(holds, found, stored))
    return found == stored


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.toml")), ids=lambda path: path.stem)
def test_a_saved_scenario_opens_whole_on_the_same_prices_and_runs(path):
    scenario = load_scenario(path)
    assert holds(to_data(scenario), tomllib.loads(path.read_text("utf-8")))
    assert changed_prices(scenario) == ()
    assert run(scenario).summary()


def test_a_shared_link_opens_whole():
    token = (FOLDER / "sizing.link").read_text().strip()
    assert link.decode(token) == load_scenario(FOLDER / "sizing.toml")
