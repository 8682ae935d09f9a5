import pytest
from scipy import stats

import agents
from rankedpatrol import compare

RIVALS = ["cucb", "ranked-cucb", "kl-cucb", "thompson", "random", "optimal", "prior-only"]


class Mine(agents.Thompson):
    pass


def listed(results, start):
    [line] = [line for line in repr(results).splitlines() if line.startswith(start)]
    return set(line.partition(": ")[2].removesuffix(".").split(", ")) - {"none"}


def test_the_sides_are_those_of_paired_t_tests():
    results = compare([Mine, *RIVALS], seeds=8, horizon=30)
    scores = results.table.pivot(index="seed", columns="agent", values="score")
    sides = {"Clearly ahead of": set(), "Tied with": {"thompson"}, "Clearly behind": set()}
    for rival in set(RIVALS) - {"thompson"}:
        test = stats.ttest_rel(scores[rival], scores["Mine"])
        clear = "Clearly ahead of" if test.statistic > 0 else "Clearly behind"
        sides[clear if test.pvalue < 0.05 else "Tied with"].add(rival)
    assert all(sides.values())
    assert {side: listed(results, f"{side} Mine") for side in sides} == sides


def test_on_the_skills_it_says_where_learning_paid():
    class Unstored(agents.KLCUCB):
        def __init__(self, problem, seed):
            super().__init__(problem, seed, radius=0.25)

    results = compare([Unstored], suite="skills-v0", seeds=4)
    rows = results.summary.query("agent == 'Unstored'").set_index("scenario")
    better = set(rows.index[rows["learning_score_low"] > 0])
    worse = set(rows.index[rows["learning_score_high"] < 0])
    assert listed(results, "Unstored clearly beats prior-only") == better >= {"learn", "shape"}
    assert listed(results, "Unstored clearly trails prior-only") == worse
    assert listed(results, "Unstored ties with prior-only") == set(rows.index) - better - worse
    assert "kl-cucb(radius=0.25)" in listed(results, "Tied with Unstored")
    assert repr(results).count("Clearly ahead of") == 1


@pytest.mark.parametrize(
    ("asked", "seeds", "judged"),
    [
        (["cucb", "cucb(radius=0.06)", "optimal(plan='myopic')"], 2, 0),
        (["cucb", "cucb(radius=0.5)", Mine], 2, 2),
        ([Mine], 1, 0),
    ],
)
def test_only_the_users_agents_are_judged_and_only_with_intervals(asked, seeds, judged):
    assert repr(compare(asked, seeds=seeds, horizon=5)).count("Clearly ahead of") == judged
