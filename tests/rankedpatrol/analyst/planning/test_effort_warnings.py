import pandas as pd
import pytest

from rankedpatrol import plan
from rankedpatrol.analyst.patrols import levels
from rankedpatrol_env import Park
from tests.rankedpatrol.analyst.helpers import ABC, told, warnings_of


def visits(*efforts):
    """Thirty rounds, with these efforts at A, B and C."""
    rows = [
        (t, site, km, int(t % 5 == 0))
        for t in range(30)
        for site, km in zip("ABC", efforts, strict=True)
    ]
    return pd.DataFrame(rows, columns=["round", "site", "km", "snares"])


@pytest.mark.parametrize("agent", ["ranked-cucb", "bayes-patrol"])
def test_an_agent_that_rounds_is_reported_with_what_was_walked_and_counted(agent):
    warned = warnings_of(plan(ABC, visits(0.1, 0.1, 0.1), budget=3, agent=agent))
    assert "an effort of 9 was walked, and 90 is counted" in warned
    assert "effort_levels=[0, 0.1]" in warned


@pytest.mark.parametrize(
    ("agent", "efforts"),
    [("field-patrol", (0.1, 0.1, 0.1)), ("random", (0.1, 0.1, 0.1)), ("ranked-cucb", (1, 2, 1))],
)
def test_nothing_is_said_of_rounding_where_none_is_learnt_from(agent, efforts):
    assert "is counted" not in told(plan(ABC, visits(*efforts), budget=3, agent=agent))


def test_the_levels_in_use_are_not_offered_as_a_cure():
    log = visits(1, 2, 2).assign(km=lambda log: log["km"] + log["round"] / 1000)
    fitting = levels.suggested(log["km"].to_numpy())
    warned = warnings_of(plan(ABC, log, budget=3, agent="ranked-cucb", effort_levels=fitting))
    assert "is counted" in warned
    assert "To fit the log" not in warned


def test_planned_efforts_that_the_log_has_no_record_of_are_reported():
    park = Park([[1, 1, 1]], effort_levels=[0, 1, 8], locations=list("ABC"))
    log = visits(0.8, 1, 1.2)
    warned = warnings_of(plan(park, log, budget=17))
    assert "At 2 locations the planned effort is 8, and the log has hardly any record" in warned
    assert "the median is 1 and the greatest 1.2" in warned
    assert "hardly any record" not in told(plan(park, log, budget=3))
    assert "hardly any record" not in told(plan(park, budget=17))


def test_a_log_in_another_unit_than_the_levels_is_a_warning():
    warned = warnings_of(plan(ABC, visits(500, 1000, 2000), budget=3))
    assert "in one unit? To fit the log, set effort_levels=[0, 500, 1000, 2000]" in warned


@pytest.mark.parametrize(("effort", "is_warning"), [(6, False), (60, True)])
def test_one_long_visit_is_a_warning_only_if_it_looks_mistyped(effort, is_warning):
    log = visits(1, 1, 1)
    log.loc[0, "km"] = effort
    result = plan(ABC, log, budget=3)
    assert f"1 efforts, up to {effort}, are above" in told(result)
    assert ("mistyped effort" in warnings_of(result)) == is_warning
