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

    1. Let x_i hold cell i's features and the log density of each group. Their effects need not be
       linear (`terrain.py`). g says how finds grow with the effort ψ_j. u_i is the cell's own
       deviation, and v_ij is its curve's deviation from g. The chance of a find is::

           μ_ij = 1 − exp(−e^θ_ij),   θ_ij = x_i·β + surface(place_i) + ln g(ψ_j) + u_i + v_ij

    2. Every term has a normal prior whose variance is learnt from the finds, so features or
       coordinates that say nothing come to count for nothing (`hazard_model.py`).
    3. Let m and s be the posterior mean and standard deviation of μ_ij, R the rounds left, and Γ_i
       the cell's weight. The patrol maximises Σ_i Γ_i U_ij for::

           U = m + 0.55 s √ln(1 + 6 R s² / m(1 − m))

       The bonus has the form of BayesPatrol's, and is 0 in the last round.

    It has no proven bound on regret; docs/agents.md has the measurements. For a park that changes,
    set `discount` below 1.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Has no effect, since this agent draws no random numbers.
        oracle: "knapsack", or "ilp" for the paper's integer program. With routes, leave it out.
        discount: The share of its evidence, from 0 to 1, that the agent keeps each round.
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
        """The patrol that maximises FieldPatrol's Σ_i Γ_i U_ij for a given posterior.

        Args:
            mean: The (N, J) posterior means of the chances of a find.
            sd: Their (N, J) standard deviations.
        """
        index = optimistic(mean, sd, self.rounds_to_profit(), PATIENCE, BOLDNESS)
        return self.best_patrol(self.problem.weights, index)

    def posterior(self) -> tuple[Floats, Floats]:
        """The mean and standard deviation of each chance of a find, as two (N, J) arrays."""
        self._model.fit(self.tally)
        return self._model.chances(self.tally.visits)
