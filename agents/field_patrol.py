"""FieldPatrol: this project's agent for parks of real size."""

from agents.parts import terrain
from agents.parts.bandit import Bandit
from agents.parts.estimates import optimistic
from agents.parts.hazard_model import EffortPrior, HazardModel
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Floats, Ints, Observation

PATIENCE = 6.0  # How much the rounds that are left count for in the bonus.
BOLDNESS = 0.55  # The size of the bonus.


class FieldPatrol(Bandit):
    """One regression over the whole park, so that every visit teaches about every cell.

    1. Effort ψ_j in cell i finds a snare with chance

           μ_ij = 1 − exp(−e^θ_ij),   θ_ij = x_i·β + surface(place_i) + ln g(ψ_j) + u_i + v_ij.

       x_i holds the cell's features and the log density of each group, with room for their effects
       to bend (`terrain.py`). g says how finds grow with effort. u_i is what the cell does not
       share with its kind, and v_ij is what its curve does not share with g.
    2. Every term has a normal prior whose variance is learnt from the finds, so features or
       coordinates that say nothing come to count for nothing (`hazard_model.py`).
    3. The patrol maximises Σ_i Γ_i U_ij, where for μ's posterior mean m and deviation s

           U = m + 0.55 s √ln(1 + 6 R s² / m(1 − m)),

       and R is the rounds left. The bonus is BayesPatrol's, and is 0 in the last round.

    It has no proven bound on regret; docs/agents.md has the measurements. It draws no random
    numbers. For a park that changes, set `discount` below 1.
    """

    def __init__(
        self,
        problem: Problem,
        seed: int | None = None,
        *,
        oracle: str = "knapsack",
        discount: float = 1.0,
    ) -> None:
        super().__init__(problem, seed, oracle=oracle, discount=discount)
        self._model = HazardModel(
            terrain.terms(problem), EffortPrior.of_levels(problem.effort_levels)
        )

    def act(self, obs: Observation) -> Ints:
        return self.patrol_for(*self.posterior())

    def patrol_for(self, mean: Floats, sd: Floats) -> Ints:
        """Step 3, for a posterior of this mean and standard deviation."""
        index = optimistic(mean, sd, self.rounds_to_profit(), PATIENCE, BOLDNESS)
        return self.best_patrol(self.problem.weights, index)

    def posterior(self) -> tuple[Floats, Floats]:
        """The mean and standard deviation of each μ_ij, as (N, J) arrays."""
        self._model.fit(self.tally)
        return self._model.chances(self.tally.visits)
