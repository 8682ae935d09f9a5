"""Where `prior-only` runs, and what is said where it cannot."""

import json
import pickle
import shutil

import numpy as np
import pytest

from agents.parts import family_prior
from rankedpatrol import Results, compare
from rankedpatrol.experiments import backends
from rankedpatrol_env import Park, Traits, World, register

pytestmark = pytest.mark.usefixtures("no_figures")
SMALL = {"seeds": 3, "horizon": 10}


def note_with(words, results):
    [note] = [note for note in results.notes if words in note]
    return note


def test_the_learning_score_is_the_score_from_prior_only():
    table = compare(["cucb", "prior-only", "optimal"], **SMALL).table.set_index("agent")
    floor = table.loc["prior-only", "regret"].to_numpy()
    expected = 1 - table.loc["cucb", "regret"].to_numpy() / floor
    assert table.loc["cucb", "learning_score"].to_numpy() == pytest.approx(expected)
    assert table.loc[["prior-only", "optimal"], "learning_score"].tolist() == [0] * 3 + [1] * 3


@pytest.mark.parametrize(("family", "warned"), [("landscape", True), ("landscape-v1", False)])
def test_a_comparison_on_a_family_says_what_prior_only_scored(family, warned):
    task = {"park": family, "lam": 0.8, "seeds": 10, "horizon": 10}
    score = compare(["prior-only"], **task).leaderboard["score"].item()
    results = compare(["cucb"], **task)
    note = note_with(f"prior-only, which never sees a find, scores {score:.2f} [", results)
    assert ("needs no learning" in note) == warned
    assert results.table["agent"].unique().tolist() == ["cucb"]
    assert results.differences("prior-only")["agent"].tolist() == ["cucb"]


def test_a_park_from_no_family_has_no_prior_only(cli):
    Park([[1, 2, 3]]).save("park.json")
    results = compare(["cucb"], park="park.json", budget=1, **SMALL)
    assert "no family" in note_with("no learning score", results)
    assert results.table["learning_score"].isna().all()
    assert "no family" in cli("compare", "--park", "park.json", "--agent", "prior-only", code=2)
    assert "unknown agent" in cli(
        "compare", "--park", "park.json", "--against", "prior-only", code=2
    )


def test_the_fit_is_made_once_and_travels_with_the_scenario(monkeypatch):
    fits, fit, run_locally = [], family_prior._fit, backends.run_locally
    monkeypatch.setattr(family_prior, "_fit", lambda *given: fits.append(1) or fit(*given))

    def as_in_workers(tasks, jobs):
        return run_locally([pickle.loads(pickle.dumps(task)) for task in tasks], 1)

    monkeypatch.setattr(backends, "run_locally", as_in_workers)
    results = compare(["prior-only"], env="RankedPatrolSeasonal-v0", park="rare", **SMALL)
    assert (len(results.table), len(fits)) == (3, 1)


def test_a_world_that_plays_no_batch_is_still_compared():
    class Single(World):
        def chances(self, state, now):
            return now.usual / now.t.item()

    register("Single-v0", Single)
    results = compare(["cucb"], env="Single-v0", **SMALL)
    assert "failed on a batch" in note_with("no learning score", results)
    assert results.failures.empty
    assert results.table["score"].notna().all()


@pytest.mark.parametrize("patrols_change_park", [True, False])
def test_prior_only_knows_a_worlds_rules_and_not_its_luck(patrols_change_park):
    """Only level 3 finds. Half the locations have snares in a round, as Optimal knows."""

    class Sparse(World):
        traits = Traits(patrols_change_park=patrols_change_park)

        def chances(self, state, now):
            return now.usual * (now.luck() < 0.5) * (now.levels == 3)

    register("Sparse-v0", Sparse)
    table = compare(["prior-only"], env="Sparse-v0", park="synthetic", seeds=4, horizon=30).table
    assert 0.3 < table["score"].mean() < 0.8


def test_a_folder_from_before_prior_only_opens_and_gains_it_on_resuming(tmp_path, root):
    folder = shutil.copytree(root / "tests/data/stored/results-v1", tmp_path / "results")
    old, manifest = Results.load(folder), json.loads((folder / "manifest.json").read_text())
    assert old.table["learning_score"].isna().all()
    assert not any("prior-only" in note for note in old.notes)
    lams = [scenario["lam"] for scenario in manifest["scenarios"]]
    settings, latest = manifest["scenarios"][0]["settings"], manifest["latest"]
    new = compare(latest["agents"], seeds=latest["seeds"], lam=lams, out=folder, **settings)
    assert np.isfinite(new.table["learning_score"]).all()
    assert new.table["regret"].tolist() == old.table["regret"].tolist()
