"""`RankedPatrolGrid-v0`: one ranger walks a small map and lifts snares. Start at `step`."""

import copy
import functools
import operator
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import gymnasium as gym
import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike, NDArray

from rankedpatrol_env import rendering
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.gridworld import exact, frames, policies, transitions
from rankedpatrol_env.gridworld.rules import GridScene, Rules
from rankedpatrol_env.support import checks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SMALL_MAP = (
    "1..#2",
    ".#...",
    "..H#.",
    ".#...",
    "3...4",
)
LARGE_MAP = (
    "1..#...2",
    "..4#.#..",
    ".....#3.",
    "##.#....",
    "...H.##.",
    ".#......",
    "3#.#4.#1",
    "...#2...",
)
HORIZON = 200


class GridEnv(Rules, gym.Env[Any, Any]):
    """`RankedPatrolGrid-v0`: a tabular patrol MDP with the conventions of FrozenLake.

    The actions 0 to 4 are north, east, south, west and stay. Open cells and the n sites are each
    numbered from 0 in reading order. If snare_k is 1 where site k holds a snare, a state's index is
    cell × 2ⁿ + Σ_k 2ᵏ snare_k. docs/environments/grid.md describes the environment, and
    docs/gridworld.md its exact tools.

    Args:
        desc: The map, as a list of strings. `H` is the post, `.` is open and `#` is impassable. A
            digit is a site: a cell where that group lives, and where poachers set snares. Group 1
            is the most vulnerable.
        risks: For each group, the chance in each step that an empty site gets a snare.
        slip: The chance that a move fails, and the ranger stays.
        lam: λ. At 1 every snare does the same harm; at 0 only the ranking of the groups counts.
        observation: "index" for the state's index, or "flat" for a float32 vector: the one-hot
            cell, then a bit for each site.
        render_mode: "ansi", "rgb_array", "human", or None to draw nothing.

    Attributes:
        n_states: S, the number of states.
        cells: The (row, column) of each open cell.
        moves: `moves[cell][action]` is the next cell, unless the move slips.
        post: The number of the post's cell.
        sites: The number of each site's cell.
        groups: Each site's group, from 1.
        site_risks: Each site's chance of a new snare in a step.
        weights: Γ, what a standing snare costs in each step at each site.
    """

    metadata = {"render_modes": list(rendering.MODES), "render_fps": 4}  # noqa: RUF012

    def __init__(
        self,
        *,
        desc: Sequence[str] = SMALL_MAP,
        risks: ArrayLike = (0.02, 0.03, 0.05, 0.08),
        slip: float = 0.2,
        lam: float = 0.8,
        observation: str = "index",
        render_mode: str | None = None,
    ) -> None:
        Rules.__init__(self, desc, risks, slip, lam)
        self._is_flat = checks.one_of("observation", observation, ("index", "flat")) == "flat"
        if self._is_flat:
            self.observation_space = spaces.Box(0, 1, (len(self.cells) + len(self.sites),))
        elif self.n_states < 2**63:
            self.observation_space = spaces.Discrete(self.n_states)
        else:
            raise ValueError('this map has too many states to number; pass observation="flat"')
        self.action_space = spaces.Discrete(len(self.directions))
        self.render_mode = rendering.checked_mode(render_mode)
        self._renderer = frames.GridRenderer(self.metadata["render_fps"])
        self.metadata = copy.deepcopy(self.metadata)  # Gymnasium 1.2.0's batches write to it.
        self._start_episode()

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """Start at the post with no snares, and return the first observation and an empty info.

        Args:
            seed: Seeds the snares and the slips. With None, the random state carries on.
            options: Not used. To start in another state, set `s` after the reset.
        """
        if options:
            gym.logger.warn("reset() takes no options. To start elsewhere, set env.unwrapped.s")
        super().reset(seed=None if seed is None else operator.index(seed))
        self._start_episode()
        if self.render_mode == "human":
            self.render()
        return self._observe(self._cell, self._snares), {}

    def _start_episode(self) -> None:
        self._cell, self._snares = self.post, np.zeros(len(self.sites), dtype=bool)
        self._steps, self._total_reward = 0, 0.0

    def step(self, action: int) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        """Play a step, and return (observation, reward, terminated, truncated, info).

        The reward is minus the weights of the snares that still stand. An episode never terminates:
        `gym.make` adds the time limit.

        Args:
            action: 0 north, 1 east, 2 south, 3 west or 4 stay.
        """
        action = checks.index("an action", action, len(self.directions))

        # 1. Each empty site gets a snare with its group's risk, independently.
        self._snares |= self.np_random.random(len(self.sites)) < self.site_risks
        # 2. The ranger moves, unless the move slips.
        if self.np_random.random() >= self.slip:
            self._cell = self.moves[self._cell][action]
        # 3. A snare in the ranger's cell is lifted.
        self._snares[self.sites == self._cell] = False
        # 4. Each snare that still stands costs its site's weight Γ.
        reward = 0.0 - float(self.weights.dot(self._snares))  # A bare minus would give -0.0.

        self._steps += 1
        self._total_reward += reward
        if self.render_mode == "human":
            self.render()
        return self._observe(self._cell, self._snares), reward, False, False, {}

    def _observe(self, cell: int, snares: NDArray[np.bool_]) -> Any:
        if not self._is_flat:
            return self._index(cell, snares.nonzero()[0].tolist())
        vector = np.zeros(len(self.cells) + len(self.sites), np.float32)
        vector[cell] = 1
        vector[len(self.cells) :] = snares
        return vector

    @property
    def s(self) -> int:
        """The state's index. Set it to step from a state of your choice."""
        return self._index(self._cell, self._snares.nonzero()[0].tolist())

    @s.setter
    def s(self, state: int) -> None:
        self._cell, snared_sites = self.decode(state)
        self._snares[:] = False
        self._snares[snared_sites] = True

    @functools.cached_property
    def P(self) -> transitions.TransitionTable:
        """`P[s][a]` is a list of (probability, next state, reward, terminated)."""
        exact.check_size(self)
        return transitions.TransitionTable(self)

    @functools.cached_property
    def horizon(self) -> int:
        """The steps of the episode that `evaluate` adds up. By default, the time limit."""
        registered = gym.registry.get(self.spec.id) if self.spec else None
        return getattr(registered, "max_episode_steps", None) or HORIZON

    @functools.cached_property
    def _solver(self) -> exact.Solver:
        return exact.Solver(self)

    def _probabilities(self, policy: policies.Policy) -> Floats:
        """A policy in any form, as (S, 5) probabilities."""
        exact.check_size(self)
        if not callable(policy):
            return policies.from_table(self, policy)
        observations, state_before = self.all_observations(), self.s

        def ask(state: int) -> Any:
            self.s = state  # Some functions read the state from the environment.
            # An index is handed over as the int that `step` gives.
            return policy(observations[state].copy() if self._is_flat else state)

        try:
            return policies.from_function(self, ask)
        finally:
            self.s = state_before

    def evaluate(self, policy: policies.Policy) -> float:
        """The exact expected return of an episode: `horizon` steps from the post, undiscounted.

        Args:
            policy: An action for each state, an (S, 5) array of probabilities, a dict of either by
                state, or a function from one observation to an action or to five probabilities. A
                function must always give the same answer for the same observation.
        """
        returns = self._solver.returns(self._probabilities(policy), self.horizon)
        return float(returns[self.encode(self.post)])

    def score(self, policy: policies.Policy) -> float:
        """`evaluate(policy)`, scaled so that random actions get 0 and the best possible gets 1.

        Args:
            policy: An action for each state, an (S, 5) array of probabilities, a dict of either by
                state, or a function from one observation to an action or to five probabilities. A
                function must always give the same answer for the same observation.
        """
        random, best = self._solver.random_and_best_return(self.horizon)
        return (self.evaluate(policy) - random) / (best - random)

    def optimal_q(self, gamma: float) -> Floats:
        """The exact optimal action values with no time limit, as an (S, 5) array.

        Args:
            gamma: The discount, from 0 to below 1.
        """
        return self._solver.optimal_q(gamma)

    def all_observations(self) -> NDArray[Any]:
        """The observation of each state, in order, so that a network can take them as one batch."""
        exact.check_size(self)
        patterns = exact.snare_patterns(len(self.sites))
        cells = range(len(self.cells))
        return np.array([self._observe(cell, snares) for cell in cells for snares in patterns])

    def draw_policy(
        self,
        policy: policies.Policy,
        snares: Iterable[int] = (),
        *,
        values: ArrayLike | None = None,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw a policy as arrows over a heat map of values, and return the matplotlib axes.

        Args:
            policy: A policy in any form that `evaluate` takes.
            snares: The numbers of the sites that hold a snare in the states that are drawn.
            values: A value for each state. None means the policy's return from that state.
            ax: The axes to draw on. None means those of a new pyplot figure.
        """
        from rankedpatrol_env.gridworld import pictures

        snared_sites = self._checked_sites(snares)
        chances = self._probabilities(policy)
        if values is None:
            shown, name = self._solver.returns(chances, self.horizon), "Expected return"
        else:
            listed = policies.in_state_order("values", values, self.n_states)
            shown, name = checks.array("values", listed, (self.n_states,)), "Value"
        return pictures.draw_policy(self, chances, snared_sites, shown, name, ax)

    def render(self) -> Any:
        """Draw the state as text ("ansi"), as RGB pixels ("rgb_array") or on the screen."""
        snared_sites = self._snares.nonzero()[0].tolist()
        scene = GridScene(self, self._cell, snared_sites, self._steps, self._total_reward)
        return self._renderer.render(scene, self.render_mode)

    def close(self) -> None:
        """Close the window, if there is one."""
        self._renderer.close()
