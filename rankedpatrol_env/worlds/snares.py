"""`RankedPatrolSnares-v0`: snares stay in the ground until a patrol finds them or they rot.

Snares that arrive as a Poisson process and are found independently leave a Poisson stock, whatever
was found. So the expected stock and the poachers' fear are the whole state, and neither has noise.
"""

import dataclasses
import math
from typing import ClassVar

import numpy as np

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.families.source import Parks
from rankedpatrol_env.problem import Problem
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.compiled import kernel, twins
from rankedpatrol_env.worlds.round import Round
from rankedpatrol_env.worlds.world import Traits, World

UNDISTURBED, STOCK, FEAR = range(3)  # Rows of the state: S, m / S and f.


@dataclasses.dataclass(frozen=True, eq=False, kw_only=True)
class SnareRules:
    """The model's four numbers, and its equations. Stock is a share of the undisturbed stock S."""

    detectability: float = 0.6  # The chance that the greatest effort finds a given snare.
    persistence: float = 0.9  # The share of standing snares that last another round.
    deterrence: float = 0.5  # The share of new snares that full fear prevents.
    memory: float = 0.7  # The share of fear that lasts another round.

    def undisturbed(self, curves: Floats) -> Floats:
        """S, from the chance of a find at the greatest effort."""
        return hazard(curves[..., -1]) / self.detectability

    def removal(self, chances: Floats, undisturbed: Floats) -> Floats:
        """d: the chance of finding a given snare, from a patrol's chances on a full stock."""
        return np.asarray(hazard(chances) / np.where(undisturbed > 0, undisturbed, np.inf))

    def after(
        self, stock: Floats, fear: Floats, removal: Floats, effort: Floats
    ) -> tuple[Floats, Floats]:
        """The next round's stock and fear. `effort` is a share of the greatest."""
        fear = np.maximum(self.memory * fear, effort)
        newly_set = (1 - self.persistence) * (1 - self.deterrence * fear)
        return self.persistence * stock * (1 - removal) + newly_set, fear


def hazard(chances: Floats) -> Floats:
    """h: the mean number of snares found, where this is the chance of finding at least one."""
    return np.asarray(-np.log1p(-np.minimum(chances, 0.999)))


def kept_out(stock: Floats, removal: Floats) -> Floats:
    """k / S: the share of the undisturbed stock that is not in the ground after the patrol."""
    return np.asarray(1 - stock * (1 - removal))


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SnaresProblem(Problem, SnareRules):
    """A planner knows the four numbers, but neither S nor d."""


@dataclasses.dataclass(frozen=True)
class Snares(SnareRules, World):
    defaults: ClassVar = {"budget": 2.0, "horizon": 200}
    show_stock: bool = True

    traits = Traits(
        optimum_has_bound=True,
        regret_note="Where snares stay, optimal is a planner and not the exact optimum, and regret "
        "is against a park with no snares, which nobody can reach.",
    )
    _unchecked = True

    def __post_init__(self) -> None:
        checks.number("detectability", self.detectability, 0.01, 1)
        checks.shares(self, "detectability", "persistence", "deterrence", "memory")

    def start(self, parks: Parks) -> Floats:
        full = self.undisturbed(parks.curves)
        return np.stack([full, np.ones_like(full), np.zeros_like(full)], axis=1)

    def chances(self, state: Floats, now: Round) -> Floats:
        return np.asarray(-np.expm1(-state[:, STOCK] * hazard(now.usual)))

    def score(self, state: Floats, now: Round) -> tuple[Floats, Floats]:
        full = state[:, UNDISTURBED]
        spared = full * kept_out(state[:, STOCK], self.removal(now.usual, full))
        return spared, _poisson(spared, now.luck())

    def best(self, state: Floats, now: Round) -> Floats:
        """A park with no snare wherever Γ > 0, which nobody can reach."""
        return np.asarray((np.maximum(now.weights, 0) * state[:, UNDISTURBED]).sum(axis=1))

    def move(self, state: Floats, now: Round) -> Floats:
        removal = self.removal(now.usual, state[:, UNDISTURBED])
        state[:, STOCK], state[:, FEAR] = self.after(
            state[:, STOCK], state[:, FEAR], removal, now.effort
        )
        return state

    def hidden(self, state: Floats) -> tuple[str, Floats, float] | None:
        full = state[UNDISTURBED]
        return ("stock", full * state[STOCK], full.max()) if self.show_stock else None

    def _with_rules(self, problem: Problem, seed: int) -> Problem:
        known = {f.name: getattr(problem, f.name) for f in dataclasses.fields(problem) if f.init}
        rules = {f.name: getattr(self, f.name) for f in dataclasses.fields(SnareRules)}
        return SnaresProblem(**known, **rules)


def _poisson_in_numpy(means: Floats, luck: Floats) -> Floats:
    """The Poisson counts at the quantiles `luck`: count up while the quantile lies further on."""
    counts, left, chance = np.zeros(means.shape), luck, np.exp(-means)
    going = np.ones(means.shape, np.bool_)
    while True:
        going &= (left >= chance) & (chance > 0) & ((chance > 1e-17) | (counts < means))
        if not going.any():
            return counts
        left = left - chance
        counts += going
        chance *= np.where(going, means / np.maximum(counts, 1), 0.0)


@kernel
def _poisson_compiled(means: Floats, luck: Floats) -> Floats:
    counts = np.zeros(means.shape)
    for c in range(means.shape[0]):
        for i in range(means.shape[1]):
            left, chance = luck[c, i], math.exp(-means[c, i])
            while left >= chance > 0 and (chance > 1e-17 or counts[c, i] < means[c, i]):
                left -= chance
                counts[c, i] += 1
                chance *= means[c, i] / counts[c, i]
    return counts


_poisson = twins(_poisson_in_numpy, _poisson_compiled)
