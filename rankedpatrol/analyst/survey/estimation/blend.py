"""A density as a blend of maps, in the proportions that best predict held-out sightings.

The maps are the raw counts, the counts under each bell, and a background. The background is even,
or else the habitat, which then also steers the animals under each bell towards suitable ground.
Choosing proportions in this way is known as stacking (Smyth and Wolpert, 1999).
"""

import dataclasses
import functools

import numpy as np

from agents.parts.threads import one_blas_thread
from rankedpatrol.analyst.survey.estimation import habitat
from rankedpatrol.analyst.survey.estimation.bells import Bell
from rankedpatrol.analyst.survey.estimation.habitat import Habitat
from rankedpatrol.analyst.survey.estimation.held_out import HeldOut
from rankedpatrol_env.arrays import Floats

# The prior counts as this many sightings for the background, and for all the bells together.
BACKGROUND_PRIOR, BELLS_PRIOR = 1.0, 0.5
# The habitat must add this much to the log likelihood, which useless features seldom do.
HABITAT_GAIN = 4.0
EM_STEPS = 200
# Raw counts give no chance to a location with no sighting, so they are scored with this share
# spread evenly.
RAW_FLOOR = 0.05
# They are clearly worse if they lose two standard errors of log likelihood, and this much for each
# sighting, to an estimate that moves this share of the animals.
CLEAR_LOSS, CLEAR_MOVE = 0.1, 0.15


@dataclasses.dataclass(frozen=True)
class Blend:
    seen: HeldOut
    bells: list[Bell]
    background: Habitat
    uses_habitat: bool
    proportions: Floats  # Of the raw counts, of each bell, and of the background.
    chances: Floats  # Of each sighting's location, from the other sightings.

    @functools.cached_property
    def animals(self) -> Floats:
        """(N,) the estimate. It has as many animals as were counted."""
        counts, ground = self.seen.counts, self.background.shares
        spread = [ground * bell.sums(counts / bell.sums(ground)) for bell in self.bells]
        return np.asarray(self.proportions @ np.array([counts, *spread, counts.sum() * ground]))

    @property
    def moved(self) -> float:
        """The share of the animals that the estimate takes from where they were seen."""
        return float(abs(self.animals - self.seen.counts).sum() / (2 * self.seen.counts.sum()))

    def clearly_beats_raw_counts(self) -> bool:
        seen = self.seen
        raw = (1 - RAW_FLOOR) * _raw_chances(seen) + RAW_FLOOR / len(seen.counts)
        gains = seen.weight * np.log(self.chances / raw)
        gain, error = seen.times @ gains, np.sqrt(seen.times @ gains**2)
        least = max(2 * error, CLEAR_LOSS * (seen.times @ seen.weight))
        return bool(gain > least and self.moved > CLEAR_MOVE)


@one_blas_thread()
def best(seen: HeldOut, bells: list[Bell], covariates: Floats | None = None) -> Blend:
    plain = _blended(seen, bells, Habitat.even(seen), uses_habitat=False)
    if covariates is None:
        return plain
    guided = _blended(seen, bells, habitat.fitted(seen, covariates), uses_habitat=True)
    return (
        guided if seen.score(guided.chances) > seen.score(plain.chances) + HABITAT_GAIN else plain
    )


def _blended(seen: HeldOut, bells: list[Bell], background: Habitat, uses_habitat: bool) -> Blend:
    """The proportions are found by expectation maximisation (EM)."""
    by_map = np.array(
        [
            _raw_chances(seen),
            *(_bell_chances(seen, bell, background) for bell in bells),
            background.shares[seen.location] * background.without,
        ]
    )
    prior = np.array([0, *(BELLS_PRIOR / len(bells) for _ in bells), BACKGROUND_PRIOR])
    proportions, weights = np.full(len(by_map), 1 / len(by_map)), seen.times * seen.weight
    for _ in range(EM_STEPS):
        explained = proportions * (by_map @ (weights / (proportions @ by_map))) + prior
        proportions = explained / explained.sum()
    return Blend(seen, bells, background, uses_habitat, proportions, proportions @ by_map)


def _raw_chances(seen: HeldOut) -> Floats:
    return seen.share(seen.counts[seen.location] - seen.size)


def _bell_chances(seen: HeldOut, bell: Bell, background: Habitat) -> Floats:
    """Location j sends location i the share ground[i] K[i, j] / (K ground)[j] of its animals."""
    ground, here = background.shares, seen.location
    reach, sent = bell.sums(ground, here), np.zeros(len(ground))
    sent[here] = seen.counts[here] / reach
    from_others = bell.sums(sent, here) - seen.size / reach  # K[i, i] is 1.
    return seen.share(ground[here] * from_others) * background.without
