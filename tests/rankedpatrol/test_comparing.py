import functools
import time
from pathlib import Path

import gymnasium as gym
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import agents
from agents.registry import AGENTS
from benchmarks.coverage import of_interquartile_means
from rankedpatrol import compare
from rankedpatrol.experiments import statistics
from rankedpatrol.loading.literals import split_call

pytestmark = pytest.mark.usefixtures("no_figures")
SMALL = {"seeds": 3, "horizon": 20}


def test_a_row_is_what_the_plain_loop_gives():
    env = gym.make("RankedPatrol-v0", park_seed=4, horizon=1203, lam=0.3)
    agent, (obs, _), infos = agents.Thompson(env.unwrapped.problem, 4), env.reset(seed=4), []
    for _ in range(1203):
        obs, reward, *_, info = env.step(agent.act(obs))
        agent.observe(obs, reward)
        infos.append(info)
    rounds = pd.DataFrame(infos)
    results = compare(["thompson"], seeds=[4], horizon=1203, lam=0.3)
    [row] = results.table.to_dict("records")
    for name in ("objective", "expected_snares", "priority"):
        assert row[name] == pytest.approx(rounds[name].mean())
        assert row[f"final_{name}"] == pytest.approx(rounds[name][-10:].mean())
    assert row["regret"] == pytest.approx(rounds["regret"].sum())
    assert row["benefit_elephant"] == pytest.approx(np.stack(rounds["benefit"])[:, 0].mean())
    taus = [stats.kendalltau([4, 3, 2, 1], benefit).statistic for benefit in rounds["benefit"]]
    assert row["kendall_tau"] == pytest.approx(np.mean(taus))
    rounds_drawn, total_regret = results.plot().axes[1].lines[0].get_data()
    assert (rounds_drawn[-1], total_regret[-1]) == pytest.approx((1203, row["regret"]))
    assert "One seed gives no interval." in results.notes
    assert results.summary["regret_low"].isna().all()


def test_scores_and_differences_are_paired():
    results = compare(["lizard", "ranked-cucb", "random", "optimal"], **SMALL)
    regret = results.table.pivot(index="seed", columns="agent", values="regret")
    lizard = results.table[results.table["agent"] == "lizard"]
    assert lizard["score"].tolist() == pytest.approx(list(1 - regret["lizard"] / regret["random"]))
    assert lizard["regret_vs_ranked_cucb"].tolist() == list(
        regret["lizard"] - regret["ranked-cucb"]
    )
    assert results.leaderboard.set_index("agent")["score"][["random", "optimal"]].tolist() == [0, 1]


def test_there_is_no_score_where_random_is_optimal():
    results = compare(["lizard"], budget=0, **SMALL)
    assert results.table["score"].isna().all()
    assert results.leaderboard["score"].isna().all()
    assert any("no score" in note for note in results.notes)


def test_results_depend_on_neither_jobs_nor_order_nor_company(agent_file):
    class Local(agents.Thompson):
        pass

    mine = f"{agent_file}:Mine"
    factory = functools.partial(agents.EpsilonGreedy, epsilon=0.5)
    everyone = [
        mine,
        "bayes-patrol",
        Local,
        factory,
        lambda problem, seed: agents.Random(problem, seed),
    ]
    serial = compare(everyone, **SMALL).table
    pd.testing.assert_frame_equal(
        compare(everyone[::-1], jobs=2, **SMALL).table, serial, check_exact=True
    )
    alone = compare([mine], **SMALL).table
    assert serial["agent"].nunique() == 5
    assert alone.equals(serial[serial["agent"] == "Mine"].reset_index(drop=True))


def test_modules_and_the_files_beside_them(tmp_path, monkeypatch):
    for folder, level in (("one", 0), ("two", 1)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "choice.py").write_text(f"LEVEL = {level}")
        (tmp_path / folder / "mine.py").write_text(
            "import agents\nclass Flat(agents.Agent):\n"
            "    def act(self, obs):\n        import choice\n        return [choice.LEVEL] * 25"
        )
    monkeypatch.chdir(tmp_path / "one")
    table = compare(["mine:Flat", "../two/mine.py:Flat", "agents:LIZARD"], jobs=2, **SMALL).table
    snares = table.groupby("agent")["expected_snares"].max()
    assert snares.index.tolist() == ["Flat", "Flat #2", "lizard"]
    assert snares["Flat"] == 0 < snares["Flat #2"]


def test_a_failing_agent_costs_only_its_own_runs(cli, agent_file, tmp_path):
    entrants = ["agents.py:Mine(fail_at=(1, 7))", "agents.py:Mine(top=99)", "lizard"]
    words = [f"--agent={entrant}" for entrant in entrants]
    printed = cli("compare", *words, "--seeds", 3, "--horizon", 9, "--out", "out", code=1)
    for expected in ("seed 1, round 7", "Traceback", "lost in the woods", "out of range"):
        assert expected in printed
    assert pd.read_csv("out/runs.csv")["agent"].value_counts().tolist() == [3, 2]
    assert pd.read_csv("out/leaderboard.csv")["agent"].tolist() == ["lizard"]
    assert len(pd.read_csv("out/failures.csv")) == 4


def test_projection_is_reported(agent_file):
    summary = compare([f"{agent_file}:Mine(top=11)", "random"], **SMALL).summary
    assert summary["projected"].tolist() == [1, 0]
    assert (summary["seconds_per_round"] > 0).all()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lizard", ("lizard", {})),
        ("ranked-cucb(radius='paper')", ("ranked-cucb", {"radius": "paper"})),
        ("a (1)/b.py:C(x=[1, -2], y='d:e(f)')", ("a (1)/b.py:C", {"x": [1, -2], "y": "d:e(f)"})),
        ("C:\\a (1)\\b.py:C", ("C:\\a (1)\\b.py:C", {})),
        ("policy (1).zip", ("policy (1).zip", {})),
        ("policy (1).zip(deterministic=True)", ("policy (1).zip", {"deterministic": True})),
    ],
)
def test_options_go_with_the_name(text, expected):
    assert split_call(text) == expected


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--agent", "lizzard"], "Did you mean 'lizard'"),
        (["--agent", "lizard(radius=open('made', 'w'))"], "literal"),
        (["--agent", "lizard(radius='wide')"], "unknown radius"),
        (["--agent", "lizard(colour=1)"], "colour"),
        (["--agent", "missing.py:A"], "missing.py: No such file"),
        (["--agent", "nowhere:A"], "no module 'nowhere'"),
        (["--agent", "agents.py:Mien"], "Did you mean 'Mine'"),
        (["--lam", "2"], "between 0 and 1"),
        (["--jobs", "0"], "jobs"),
        (["--park", "none.json"], "neither a park file"),
        (["--set", "period=3"], "no setting 'period'"),
        (["--suite", "standard-v0", "--horizon", "9"], "never changes"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, agent_file, tmp_path, words, cause):
    printed = cli("compare", *words, code=2)
    assert cause in printed
    assert len(printed.splitlines()) == 1
    assert list(tmp_path.iterdir()) == [agent_file]


def test_a_suite_gives_one_leaderboard():
    results = compare(["static"], suite="standard-v0", seeds=2)
    assert len(results.table) == 14
    assert results.leaderboard["score"].item() == pytest.approx(
        stats.trim_mean(results.table["score"], 0.25)
    )


@pytest.mark.slow
def test_the_truth_is_called_myopic_under_deterrence():
    table = compare(["optimal"], suite="changing-v0", seeds=1).table
    assert table["agent"].tolist() == ["myopic", "optimal"] * 2
    assert (table["regret"] > 0).tolist() == [True, False] * 2


def test_intervals_agree_with_scipy():
    values = np.random.default_rng(0).exponential(size=40)
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert statistics.estimate(np.append(values, np.nan)) == pytest.approx(
        [values.mean(), *expected]
    )
    low, high = statistics.interquartile_mean(values[None])[1:]
    narrower = (low + high) / 2 - (high - low) / 2 * (39 / 40) ** 0.5
    yuen = stats.ttest_ind(values - narrower, np.zeros(40), equal_var=False, trim=0.25)
    assert (yuen.pvalue, (low + high) / 2) == pytest.approx((0.05, stats.trim_mean(values, 0.25)))
    # Scenarios that only repeat each other add no certainty.
    assert statistics.interquartile_mean(np.array([values] * 3))[1:] == pytest.approx([low, high])
    band = statistics.Band()
    for value in values:
        band.add(np.array([value]))
    assert band.mean + band.half_width() == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval().high
    )


def test_list(cli):
    printed, ours = cli("list"), [name for name in gym.registry if name.startswith("RankedPatrol")]
    for name in ("bayes-patrol", "landscape", "standard-v0", *ours):
        assert name in printed


def test_an_environment_brings_its_own_defaults_and_agents(cli, no_figures):
    cli("compare", "--env", "RankedPatrolField-v0", "--set", "n_locations=30", "--seeds", 1)
    [folder] = Path("results").iterdir()
    runs = pd.read_csv(folder / "runs.csv")
    assert (set(runs["scenario"]), set(runs["lam"])) == ({"field"}, {0.8})
    assert "field-patrol" in set(runs["agent"])


@pytest.mark.parametrize("seeds", [5, 10, 30])
def test_intervals_cover_normal_data(seeds):
    _, low, high = statistics.estimate(np.random.default_rng(0).normal(size=(20_000, seeds))).T
    assert 0.94 < np.mean((low < 0) & (high > 0)) < 0.96
    assert (
        0.94
        < of_interquartile_means(np.random.default_rng(0).normal(size=(1, 10**6)), seeds)
        < 0.97
    )


def test_time_spent_waiting_is_no_time_of_a_round():
    class Sleepy(agents.Random):
        def observe(self, obs, reward):
            time.sleep(0.01)

    assert compare([Sleepy], seeds=1, horizon=10).summary["seconds_per_round"].item() < 0.005


def test_the_leaderboard_says_who_is_tuned():
    best = f"ranked-cucb(radius={AGENTS['ranked-cucb'].tuned['radius']})"
    board = compare(["ranked-cucb", best, "bayes-patrol", "random"], seeds=1, horizon=2).leaderboard
    assert dict(zip(board["agent"], board["tuned"], strict=True)) == {
        "ranked-cucb": f"no: {best} is",
        best: "yes",
        "bayes-patrol": "yes",
        "random": "",
    }
