import numpy as np
import pandas as pd
import pytest

from rankedpatrol import import_log, import_park, plan
from rankedpatrol.analyst.patrols.log import LOG_ROLES, read_log
from rankedpatrol.analyst.planning.estimates import Estimates
from rankedpatrol.analyst.tables.reader import Reader
from rankedpatrol_env import Problem
from tests.rankedpatrol.analyst.helpers import gridded, walked, warnings_of


def test_a_walk_by_hand():
    park, at = gridded("Hab9")
    result = walked(park, (at["H"], 1, 8))
    routes = result.routes
    assert routes["location"].tolist() == [at[sign] for sign in "Hab999baH"]
    assert (routes["step"].tolist(), {*routes["walk"]}) == ([*range(9)], {1})
    assert routes["x"].tolist()[:4] == [500_500, 501_500, 502_500, 503_500]
    assert routes["search_minutes"].tolist() == [0, 0, 0, 0, 30, 30, 0, 0, 0]
    assert result.table["effort"].tolist() == [1, 2, 2, 3]
    assert result.table["chance"].tolist() == [0.01, 0.016, 0.016, 0.9]
    assert result.benefit == {"group 1": pytest.approx(0.942 / 4)}
    assert (result.budget, result.beyond_reach, result.lift) == (8, 0, None)


def test_a_walk_goes_round_closed_cells_and_cannot_reach_another_part():
    park, at = gridded("abc#8 HX9#8")
    result = walked(park, (at["H"], 1, 8), closed=[at["X"]])
    assert result.routes["location"].tolist() == [at[sign] for sign in "Habc9cbaH"]
    assert result.beyond_reach == pytest.approx(1.62 / 2.6)
    assert set(result.hot_spots["why"]) == {"no walk from a post can reach it"}


@pytest.mark.parametrize("lam", [0, 0.5])
def test_lower_ranked_animals_never_turn_a_walk_away(lam):
    """The two ends differ only in that the east is a little riskier, and has the second group."""
    park, at = gridded("4aHb5", density=lambda signs: [signs == "H", np.isin(signs, ["b", "5"])])
    result = walked(park, (at["H"], 1, 8), lam=lam)
    assert at["5"] in set(result.routes["location"])
    assert (result.table["weight"] >= 0).all()


def test_the_first_group_draws_a_walk_to_its_ground():
    park, at = gridded("4aHb5", density=lambda signs: [signs == "4", signs == "5"])
    assert walked(park, (at["H"], 1, 6)).table["effort"].tolist() == [3, 2, 1, 0, 0]


def test_spare_steps_spread_out_and_are_all_reported():
    park, at = gridded("5H5")
    effort = walked(park, (at["H"], 2, 12)).table["effort"]
    assert effort.sum() == 24
    assert effort[[0, 2]].min() >= 9


@pytest.fixture(scope="module")
def reserve(root):
    folder = root / "examples" / "made_up_reserve"
    park = import_park(
        folder / "survey.csv",
        "pangolin,elephant",
        boundary=folder / "park.geojson",
        cell_size="1km",
        effort_levels=[0, 0.5, 1, 1.5],
    ).park
    log = import_log(park, [folder / "smart_2024.csv"], find="Snare").table
    return park, log, pd.read_csv(folder / "posts.csv").assign(walks=4, km=6)


def test_every_estimate_is_for_the_effort_that_the_walks_give(reserve):
    park, log, posts = reserve
    calls = []
    result = plan(park, log, posts=posts, progress=lambda *counts: calls.append(counts))
    table = result.table.set_index("location")
    steps = result.routes.query("step > 0")["location"].value_counts()
    assert table["effort"].to_dict() == steps.reindex(table.index, fill_value=0).to_dict()

    history = read_log(Reader().read(log, LOG_ROLES, {}, ()), park, None, (), None)
    estimates = Estimates(Problem.from_park(park), history)
    estimates.fit(history.n_rounds)
    beyond = np.flatnonzero(table["effort"] > 1.5)
    mean, sd = estimates.at(beyond, table["effort"].to_numpy()[beyond])
    assert len(beyond) > 5
    assert table.iloc[beyond][["chance", "chance_sd"]].T.to_numpy() == pytest.approx(
        np.array([mean, sd]), abs=1e-4
    )
    assert result.comparison.finds.plan.value == pytest.approx(table["chance"].sum(), abs=0.01)
    assert result.trade_offs["expected_snares"].is_monotonic_increasing
    assert [done for done, _ in calls] == sorted(done for done, _ in calls)
    assert calls[-1][0] == calls[-1][1] > 12


@pytest.mark.parametrize("agent", ["field-patrol", "bayes-patrol", "ranked-cucb"])
def test_the_same_input_gives_the_same_walks(agent):
    park, at = gridded("1234 5H67 8912")
    log = pd.DataFrame({"round": [1, 2], "location": at["9"], "km": 1, "snares": 1})
    first, second = (walked(park, (at["H"], 2, 6), log=log, agent=agent) for _ in range(2))
    assert first.routes.equals(second.routes)
    assert first.table["effort"].sum() == 12


@pytest.mark.parametrize(
    ("heading", "effort", "options", "total", "warning"),
    [
        ("Distance (km)", 1, {}, 8, None),
        ("effort", 1, {"effort_unit": "km"}, 8, None),
        ("effort", 1, {}, 8, "Effort is taken to be in km"),
        ("Effort (h)", 1, {}, 4, "taken to walk 2 km an hour"),
        ("hours", 1, {"effort_unit": "km"}, 8, "seems to be in hours"),
        ("effort", "1:00", {"pace": 4}, 2, None),
        ("effort", 1, {"effort_unit": "hours", "pace": 1.6}, 5, None),
    ],
)
def test_effort_is_in_the_logs_unit(heading, effort, options, total, warning):
    park, at = gridded("Hab9")
    log = pd.DataFrame({"round": [1], "location": at["9"], heading: effort, "snares": 1})
    result = walked(park, (at["H"], 1, 8), log=log, columns={"effort": heading}, **options)
    assert result.table["effort"].sum() == result.routes["effort"].sum() == total
    assert warning in warnings_of(result) if warning else "Effort is" not in warnings_of(result)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"budget": 5}, "leave `budget` out"),
        ({"agent": "random"}, 'agent="random" cannot plan walks'),
        ({"effort_unit": "days"}, "km, hours"),
        (
            {"log": pd.DataFrame(columns=["round", "location", "Duration (min)", "snares"])},
            "minutes",
        ),
        ({"pace": 0}, "`pace` must be between"),
    ],
)
def test_options_that_do_not_fit_posts(options, cause):
    park, at = gridded("H9")
    with pytest.raises(ValueError, match=cause):
        walked(park, (at["H"], 1, 4), **options)


def test_a_plan_needs_a_budget_or_else_posts_and_a_grid(read):
    with pytest.raises(ValueError, match=r"give `budget`.*or `posts`"):
        plan(gridded("H9")[0])
    with pytest.raises(ValueError, match="`pace` is for a plan with `posts`"):
        plan(gridded("H9")[0], budget=1, pace=3)
    with pytest.raises(ValueError, match="no grid; import the survey again with `cell_size`"):
        walked(read("site,ox\nA,1\nB,2").park, ("A", 1, 4))


def test_walks_that_cannot_reach_the_usual_ground_are_told_so():
    park, at = gridded("Habc9")
    log = pd.DataFrame({"round": [1], "location": at["9"], "km": 3, "snares": 1})
    assert "every post is listed" in walked(park, (at["H"], 1, 3), log=log).comparison.verdict
