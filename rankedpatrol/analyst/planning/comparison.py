"""A plan beside the park's usual patrol: the finds that each expects, and each group's benefit."""

import bisect
import dataclasses
import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from rankedpatrol.analyst.planning.backtest import Estimate
from rankedpatrol.analyst.planning.chances import Chances
from rankedpatrol.analyst.planning.proposal import Proposal
from rankedpatrol.analyst.planning.usual_patrol import UsualPatrol
from rankedpatrol.analyst.wording import amount, option
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Floats

DRAWS = 400  # From the posterior, for the intervals.
ALIKE = 0.005  # A plan that is within this share of the usual patrol does not expect less.
SPENT = 0.9  # The verdict says so if the plan spends less than this share of the budget.

Replan = Callable[[float, int], Floats]  # The efforts of the plan for another λ and horizon.


class Contrast(NamedTuple):
    """One expected quantity under the plan and under the usual patrol.

    Each attribute is an `Estimate`. The ends of its interval are NaN if the chances are the park's
    own curves.

    Attributes:
        plan: The quantity under the plan.
        usual: The quantity under the usual patrol.
        gain: `plan` minus `usual`.
    """

    plan: Estimate
    usual: Estimate
    gain: Estimate

    @property
    def is_less(self) -> bool:
        """Whether the plan's value is more than 0.5% below the usual patrol's."""
        return self.plan.value < (1 - ALIKE) * self.usual.value

    @property
    def is_clearly_less(self) -> bool:
        """Whether `is_less` holds, and the interval of `gain`, if it has one, lies below zero."""
        return self.is_less and not self.gain.high >= 0

    @property
    def style(self) -> str:
        """A format specification, such as ".2f", that shows three digits of the greater value."""
        greater = max(self.plan.value, self.usual.value, 0.01)
        return f".{max(2 - math.floor(math.log10(greater)), 0)}f"


@dataclasses.dataclass(frozen=True)
class Comparison:
    """A plan beside the usual patrol, which is as many of the log's visits as the budget pays for.

    Both patrols are judged on the same estimated chances of a find.

    Attributes:
        finds: A `Contrast` of the expected number of locations at which a snare is found.
        benefit: A `Contrast` of each group's benefit, by the group's name.
        rounds: How many of the log's rounds the budget pays for.
        lam_for_as_many: If the plan expects fewer finds, a higher λ whose plan does not. None if
            the plan expects as many already, or if no λ helps.
        verdict: The comparison in words, with advice if the plan expects fewer finds.
    """

    finds: Contrast
    benefit: dict[str, Contrast]
    rounds: float
    lam_for_as_many: float | None
    verdict: str


def compare(
    problem: Problem,
    effort: Floats,
    usual: UsualPatrol,
    proposal: Proposal,
    replan: Replan,
    has_finds: bool,
    is_walked: bool,
) -> Comparison:
    """Both patrols are judged on the same chances: the park's curves, or FieldPatrol's."""
    judged_on = proposal.chances(problem.effort_levels)
    if not proposal.uses_curves:
        judged_on = Chances(judged_on.levels, *proposal.estimates.at_levels(), proposal.estimates)
    shares = np.vstack([np.ones(problem.n_locations), problem.density])

    def expected(patrol: Floats) -> Floats:
        """The finds, and then each group's benefit."""
        return np.asarray(shares @ judged_on.under(patrol)[0])

    chances, _ = judged_on.at(usual.location, usual.effort)
    by_location = np.bincount(usual.location, usual.frequency * chances, problem.n_locations)
    values = np.array([expected(effort), shares @ by_location])
    if proposal.uses_curves:
        draws = np.full((1, *values.shape), np.nan)
    else:
        draws = _draws(effort, usual, proposal, shares)
        # A few hundred draws miss the posterior mean a little, so they are scaled to meet it.
        draws *= values / np.maximum(draws.mean(axis=0), 1e-300)
    finds, *benefits = (_contrast(values[:, k], draws[:, :, k]) for k in range(len(shares)))

    lam, sentences = None, [_finds_in_words(finds)]
    if not has_finds and not proposal.uses_curves:
        sentences.append("The log has no finds, so both figures are little more than a guess.")
    if (spent := effort.sum()) < SPENT * problem.budget:
        sentences.append(
            f"The plan spends only {amount(spent)} of the budget of {amount(problem.budget)}, and "
            f"the usual patrol all of it. A location gets one of the {option('effort_levels')}, "
            f"from {problem.effort_levels[problem.effort_levels > 0][0]:g} to "
            f"{problem.effort_levels[-1]:g}, or nothing."
        )
    if finds.is_less:
        what_if = functools.cache(lambda lam, horizon: expected(replan(lam, horizon)))
        lam, advice = _way_to_as_many(problem, finds.usual.value, what_if, is_walked)
        sentences.append(advice)
    if benefits[0].is_less:
        sentences.append(
            f"{problem.groups[0]}, the first group, gets less benefit from this plan than from "
            "the usual patrol."
        )
    benefit = dict(zip(problem.groups, benefits, strict=True))
    return Comparison(finds, benefit, usual.rounds, lam, " ".join(sentences))


def _draws(planned: Floats, usual: UsualPatrol, proposal: Proposal, shares: Floats) -> Floats:
    """(DRAWS, 2, 1 + G): what the plan and the usual patrol give in parks from the posterior."""
    n, cells = len(planned), np.flatnonzero(planned)
    location, effort = np.append(cells, usual.location), np.append(planned[cells], usual.effort)
    frequency = np.append(np.ones(len(cells)), usual.frequency)
    # A row for each location in the plan, and then a row for each in the usual patrol.
    rows = np.append(cells, n + usual.location)
    adding = sparse.csr_array((frequency, (rows, np.arange(len(rows)))), shape=(2 * n, len(rows)))
    parks = proposal.estimates.draws(location, effort, DRAWS)
    return np.array([np.asarray(adding @ chances).reshape(2, n) @ shares.T for chances in parks])


def _contrast(values: Floats, draws: Floats) -> Contrast:
    """From the plan's and the usual patrol's value, and their (DRAWS, 2) draws."""
    values = np.append(values, values[0] - values[1])
    draws = np.column_stack([draws, draws[:, 0] - draws[:, 1]])
    ends = np.quantile(draws, [0.025, 0.975], axis=0)
    return Contrast(*(Estimate(*row) for row in np.vstack([values, ends]).T.tolist()))


def _finds_in_words(finds: Contrast) -> str:
    figures = f"{finds.plan.value:{finds.style}} against {finds.usual.value:{finds.style}}"
    if abs(finds.gain.value) <= ALIKE * finds.usual.value:
        return f"The plan expects as many finds as the usual patrol: {figures}."
    doubt = (
        ", though the log cannot tell them apart" if finds.gain.low < 0 < finds.gain.high else ""
    )
    more = "fewer" if finds.is_less else "more"
    return f"The plan expects {more} finds than the usual patrol: {figures}{doubt}."


def _way_to_as_many(
    problem: Problem, usual_finds: float, what_if: Callable[[float, int], Floats], is_walked: bool
) -> tuple[float | None, str]:
    """A λ whose plan expects as many finds as the usual patrol, and advice in words.

    Each λ is tried by making its plan, so that the advice holds for the agent that was asked.
    """

    def is_enough(lam: float, horizon: int = problem.horizon) -> bool:
        return bool(what_if(lam, horizon)[0] >= (1 - ALIKE) * usual_finds)

    higher = [tenths / 10 for tenths in range(11) if tenths / 10 > problem.lam]
    if higher and is_enough(1.0):
        lam = higher[bisect.bisect_left(higher, True, hi=len(higher) - 1, key=is_enough)]
        finds, first_group = what_if(lam, problem.horizon)[:2]
        return lam, (
            f"A higher λ counts snares for more and the ranking for less. With "
            f"{option('lam', lam)} it would expect {amount(finds)} finds, and a benefit of "
            f"{amount(first_group)} for {problem.groups[0]}."
        )
    if is_enough(1.0, 1):
        both, finds = f"{option('lam', 1)} and {option('horizon', 1)}", amount(what_if(1.0, 1)[0])
        return None, (
            "No λ alone changes that, because the agent spends effort on exploring. With "
            f"{both}, which stops the exploring, it would expect {finds} finds."
        )
    advice = f"Try other {option('effort_levels')} first, and then another {option('agent')}."
    if is_walked:
        advice = (
            "The usual patrol may go where these walks cannot. Check that every post is listed, "
            "and that its walks are as long as the real ones."
        )
    return None, f"No λ changes that, and nor does {option('horizon', 1)}. {advice}"
