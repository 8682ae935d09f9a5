"""A trained Stable-Baselines3 model behind `act` and `observe`."""

import os
from pathlib import Path
from typing import Any

from gymnasium import spaces

from agents.agent import Agent
from agents.rl.extra import require_rl, torch_stream
from agents.rl.model_file import load_model
from rankedpatrol_env import Problem
from rankedpatrol_env.arrays import Ints, Observation
from rankedpatrol_env.wrappers import Belief, nearest_levels


class SB3Agent(Agent):
    """Plays a model, and does not train it further.

    A model trained under `BeliefObservation` or `ContinuousActions` is recognised by its spaces.

    Args:
        model: A model, or the path of its zip. Loading a zip can run code: trust its source.
        deterministic: Take the likeliest action instead of drawing one.
    """

    sees = "whatever it was trained on"

    def __init__(
        self, problem: Problem, seed: int | None = None, *, model: Any, deterministic: bool = False
    ) -> None:
        require_rl()
        super().__init__(problem, seed)
        if isinstance(model, str | os.PathLike):
            with Path(model).open("rb") as file:
                model = load_model(file)
        self.model, self.deterministic = model, deterministic
        self._belief = Belief(problem)
        self._continuous = isinstance(model.action_space, spaces.Box)
        offered = self._belief.observation()
        wanted = getattr(model.observation_space, "spaces", {})
        if not wanted or not wanted.keys() <= offered.keys():
            raise ValueError(
                "the model must take the environment's Dict observation, or BeliefObservation's"
            )
        self._keys = list(wanted)
        if any(space.shape != offered[key].shape for key, space in wanted.items()) or not (
            self._continuous or (model.action_space.nvec == problem.n_levels).all()
        ):
            raise ValueError(
                f"the model was trained on a park of another size: this one has "
                f"{problem.n_locations} locations and {problem.n_levels} effort levels"
            )

    def act(self, obs: Observation) -> Ints:
        known = self._belief.observation()
        with torch_stream(self.rng):
            action, _ = self.model.predict(
                {key: known[key] for key in self._keys}, deterministic=self.deterministic
            )
        if self._continuous:
            return nearest_levels(action, self.problem.n_locations, self.problem.effort_levels)
        levels: Ints = action
        return levels

    def observe(self, obs: Observation, reward: float) -> None:
        self._belief.add(obs)
