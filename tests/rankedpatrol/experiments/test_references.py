"""The references play on the truth, and are named by what their world says of itself."""

import dataclasses
import json

import numpy as np
import pandas as pd
import pytest

from rankedpatrol import Results, compare
from rankedpatrol_env import Park, Traits, World, register
from rankedpatrol_env.worlds.deterrence import Deterrence
from rankedpatrol_env.worlds.routes import Routes
from rankedpatrol_env.worlds.seasonal import Seasonal
from rankedpatrol_env.worlds.snares import Snares

SMALL = {"seeds": 2, "horizon": 12, "n_locations": 9}
WORLDS = [Seasonal, Deterrence, Snares, Routes]


def registered(base=World, **members):
    register("Mine-v0", type("Mine", (base,), members))
    return "Mine-v0"


def regrets(results):
    return results.summary.set_index("agent")["regret"].to_dict()


@pytest.mark.parametrize("world", WORLDS)
def test_a_subclass_is_reported_as_its_world_is(world):
    agents = ["myopic", "optimal", "random", "cucb"]
    ours = compare(agents, env=f"RankedPatrol{world.__name__}-v0", **SMALL)
    theirs = compare(agents, env=registered(world), **SMALL)
    pd.testing.assert_frame_equal(*(one.table.drop(columns="scenario") for one in (ours, theirs)))
    if world is Snares:
        assert regrets(theirs)["optimal"] < regrets(theirs)["myopic"]


@pytest.mark.parametrize("method", ["removal", "move"])
def test_a_subclass_with_other_dynamics_gets_no_planner_and_no_bound(method):
    """Snares are removed by other rules, or the stock never changes. The planner knows neither."""
    changes = {
        "removal": lambda _, chances, full: chances**3,
        "move": lambda _, state, now: state,
    }
    results = compare(["optimal"], env=registered(Snares, **{method: changes[method]}), **SMALL)
    assert set(results.table["agent"]) == {"myopic"}
    assert "objective_bound" not in results.table
    if method == "move":  # Every round is then the first, in which the myopic patrol is the best.
        first = compare(["myopic"], env="RankedPatrolSnares-v0", **SMALL | {"horizon": 1})
        assert results.table["objective"].tolist() == pytest.approx(first.table["objective"])


@pytest.mark.parametrize(
    "told",
    [
        {"priority_weights": np.arange(9.0)},
        {"location_weights": np.arange(9.0)},
        {"lam": 1},
        {"budget": 1},
        {"horizon": 3},
    ],
    ids=str,
)
def test_what_is_told_changes_the_agents_and_not_the_references(told):
    agents = ["optimal", "random", "bayes-patrol"]
    env = registered(tell=lambda _, problem, seed: dataclasses.replace(problem, **told))
    true, misled = regrets(compare(agents, **SMALL)), regrets(compare(agents, env=env, **SMALL))
    assert (misled["myopic"], misled["random"]) == (0, true["random"])
    assert misled["bayes-patrol"] != true["bayes-patrol"]


def test_a_world_declares_its_reference_and_its_risk(tmp_path, no_figures):
    park = Park([[1, 2]], [[0, 0.5], [0, 0.2]])
    task = {"park": park, "budget": 1, "seeds": 2, "horizon": 3}
    halved = {"chances": lambda _, state, now: now.usual / 2}
    [row] = compare(["optimal"], env=registered(**halved), **task).summary.to_dict("records")
    assert (row["agent"], row["risk"]) == ("myopic", "simulated")

    traits = Traits(patrols_change_park=False, risk_is_simulated=False, regret_note="Mind the gap.")
    compare(["optimal"], env=registered(**halved, traits=traits), out=tmp_path, **task)
    registered()  # A folder opens without the world that it was made with.
    results = Results.load(tmp_path)
    [row] = results.summary.to_dict("records")
    assert (row["agent"], row["risk"]) == ("optimal", "given")
    assert "Mind the gap." in results.notes


@pytest.mark.parametrize("world", [*WORLDS, World])
def test_a_folder_that_records_no_traits_opens_as_it_did(world, tmp_path, no_figures):
    env = registered() if world is World else f"RankedPatrol{world.__name__}-v0"
    made = compare(["optimal"], env=env, out=tmp_path, **SMALL)
    manifest = json.loads((tmp_path / "manifest.json").read_text("utf-8"))
    del manifest["traits"]
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    opened = Results.load(tmp_path)
    pd.testing.assert_frame_equal(opened.table, made.table)
    assert opened.notes == made.notes


def test_runs_whose_references_played_on_what_was_told_are_not_reused(tmp_path, no_figures):
    task = {"env": registered(tell=lambda _, problem, seed: problem), "out": tmp_path} | SMALL
    compare(["random"], **task)
    manifest = json.loads((tmp_path / "manifest.json").read_text("utf-8"))
    del manifest["scenarios"][0]["settings"]["revision"]
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(ValueError, match="--replace"):
        compare(["random"], **task)
