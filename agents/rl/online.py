"""PPO (Schulman et al., 2017) and A2C (Mnih et al., 2016) with only the T rounds a bandit gets."""

from typing import Any, ClassVar

import gymnasium as gym
import numpy as np

from agents.agent import Agent
from agents.rl.extra import require_rl, torch_stream
from rankedpatrol_env import Problem, RoutesProblem
from rankedpatrol_env.arrays import Ints, Observation
from rankedpatrol_env.envs.observations import observation_space, with_context


class _SpacesOnly(gym.Env[Any, Any]):
    """Stable-Baselines3 builds a model from an environment. This one is never stepped."""

    def __init__(self, problem: Problem) -> None:
        plain = observation_space("dict", problem.n_locations, problem.n_levels)
        self.observation_space = with_context(plain, problem.n_context)
        self.action_space = gym.spaces.MultiDiscrete([problem.n_levels] * problem.n_locations)


class _Online(Agent):
    """Fills Stable-Baselines3's rollout buffer from `observe`, and calls its update when full.

    It starts from random weights, and learns from the scalar reward: unlike the bandits, it does
    not use which location found what. Options go to the algorithm.
    """

    algorithm: ClassVar[str]
    defaults: ClassVar[dict[str, Any]]

    def __init__(self, problem: Problem, seed: int | None = None, **options: Any) -> None:
        if isinstance(problem, RoutesProblem):
            raise ValueError(
                f"{self.algorithm.lower()} cannot play routes: its policy chooses a level for each "
                "location, and the action here is moves. ppo-pretrained can play them"
            )
        require_rl()
        import stable_baselines3 as sb3

        from agents.rl.policy import PatrolPolicy

        super().__init__(problem, seed)
        with torch_stream(self.rng):
            self.model = getattr(sb3, self.algorithm)(
                PatrolPolicy, _SpacesOnly(problem), device="cpu", **(self.defaults | options)
            )
        self.model.set_logger(sb3.common.logger.Logger(None, []))
        self._last: Observation = {
            key: np.zeros(problem.n_locations, np.int64) for key in ("levels", "snares")
        }
        if problem.n_context:
            self._last["context"] = np.zeros(problem.n_context, np.float32)
        self._pending: tuple[Any, ...] | None = None

    def _input(self) -> Any:
        return self.model.policy.obs_to_tensor(self._last)[0]

    def act(self, obs: Observation) -> Ints:
        import torch

        if "context" in self._last:
            self._last["context"] = np.array(obs["context"])
        with torch_stream(self.rng), torch.no_grad():
            action, *_ = self._pending = self.model.policy(self._input())
        levels: Ints = action[0].numpy().copy()
        return levels

    def observe(self, obs: Observation, reward: float) -> None:
        import torch

        policy, buffer = self.model.policy, self.model.rollout_buffer
        with torch.no_grad():
            # The policy's gradient is for the action that it drew; projection is part of the world.
            if self._pending is None:  # A replayed round has only the executed patrol.
                action = torch.tensor(np.asarray(obs["levels"], np.int64))[None]
                self._pending = action, *policy.evaluate_actions(self._input(), action)[:2]
            action, value, log_prob = self._pending
            buffer.add(self._last, action.numpy(), np.array([reward]), np.zeros(1), value, log_prob)
            self._last = {key: np.array(obs.get(key, old)) for key, old in self._last.items()}
            self._pending = None
            if not buffer.full:
                return
            buffer.compute_returns_and_advantage(policy.predict_values(self._input()), np.zeros(1))
        with torch_stream(self.rng):
            self.model.train()
        buffer.reset()


class OnlinePPO(_Online):
    """Stable-Baselines3's PPO, learning from scratch within one episode.

    It learns from the scalar reward: unlike the bandits, it does not use which location found what.
    It needs the extra `rl`, and cannot play routes.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Seeds the network and its draws. With None, they differ in each run.
        **options: Arguments of `stable_baselines3.PPO`. The defaults here are `gamma=0`,
            `n_steps=20`, `batch_size=20`, `n_epochs=4`, `learning_rate=0.01` and `target_kl=1e30`.
    """

    algorithm = "PPO"
    defaults: ClassVar = {
        "gamma": 0,
        "n_steps": 20,
        "batch_size": 20,
        "n_epochs": 4,
        "learning_rate": 1e-2,
        # A patrol's probability is a product over the locations, so on a large park PPO's ratio
        # of two can overflow. This limit ends an update just before that, and at no other time.
        "target_kl": 1e30,
    }


class OnlineA2C(_Online):
    """Stable-Baselines3's A2C, learning from scratch within one episode.

    It learns from the scalar reward: unlike the bandits, it does not use which location found what.
    It needs the extra `rl`, and cannot play routes.

    Args:
        problem: The task, as in `env.unwrapped.problem`.
        seed: Seeds the network and its draws. With None, they differ in each run.
        **options: Arguments of `stable_baselines3.A2C`. The defaults here are `gamma=0`,
            `n_steps=10`, `normalize_advantage=True` and `learning_rate=0.003`.
    """

    algorithm = "A2C"
    defaults: ClassVar = {
        "gamma": 0,
        "n_steps": 10,
        "normalize_advantage": True,
        "learning_rate": 3e-3,
    }
