"""The kinds of PPO that are trained ahead of time, and their settings."""

import importlib.metadata
from collections.abc import Callable
from typing import Any, ClassVar

import gymnasium as gym
import numpy as np

from agents.rl.extra import require_rl

require_rl()

import torch  # noqa: E402
from stable_baselines3 import PPO  # noqa: E402
from stable_baselines3.common.utils import LinearSchedule  # noqa: E402
from stable_baselines3.common.vec_env import VecEnv, VecNormalize  # noqa: E402

from agents.rl.location_env import LocationEnv  # noqa: E402
from agents.rl.model_file import save_model  # noqa: E402
from agents.rl.network import Network  # noqa: E402
from agents.rl.policy import PatrolPolicy, SharedPolicy  # noqa: E402
from agents.rl.vec_env import SB3VecEnv  # noqa: E402
from rankedpatrol_env.support.files import PathLike  # noqa: E402
from rankedpatrol_env.support.seeding import FIRST_TRAINING_SEED, stream  # noqa: E402


class Training:
    """A model in training. `curve` gets (steps so far, mean regret of a round) at each update."""

    settings: ClassVar[dict[str, Any]]
    default_steps: ClassVar[int]
    suffix: ClassVar[str]

    def __init__(self, policy: Any, envs: VecEnv, seed: int, **changes: Any) -> None:
        settings = self.settings | changes
        self.record = {"algorithm": "PPO", "seed": seed, **settings}
        self.curve: list[tuple[int, float]] = []
        settings["learning_rate"] = LinearSchedule(settings["learning_rate"], 0, 1)
        scaled = VecNormalize(envs, norm_obs=False, gamma=settings["gamma"])
        self.model = PPO(policy, scaled, seed=FIRST_TRAINING_SEED + seed, device="cpu", **settings)

    def run(self, steps: int, progress: Callable[[int, int], None]) -> None:
        regrets: list[float] = []

        def after_step(variables: dict[str, Any], _: dict[str, Any]) -> bool:
            regrets.append(self._regret(variables["infos"]))
            if len(regrets) == self.model.n_steps:
                self.curve.append((self.model.num_timesteps, float(np.mean(regrets))))
                regrets.clear()
                progress(min(steps, self.model.num_timesteps), steps)
            return True

        threads = torch.get_num_threads()
        torch.set_num_threads(
            1
        )  # The networks are too small to share out, and this repeats exactly.
        try:
            self.model.learn(steps, callback=after_step)
        finally:
            torch.set_num_threads(threads)

    def save(self, path: PathLike) -> None:
        versions = {
            name: importlib.metadata.version(name) for name in ("stable-baselines3", "torch")
        }
        self._save(path, self.record | {"steps": self.model.num_timesteps, "versions": versions})

    def _regret(self, infos: list[dict[str, Any]]) -> float:
        raise NotImplementedError

    def _save(self, path: PathLike, record: dict[str, Any]) -> None:
        raise NotImplementedError


class OnePark(Training):
    """Learns one park from the environment's own reward. A step is one round.

    γ = 0 suits a park that does not change: today's patrol has no effect on tomorrow's reward.
    """

    settings: ClassVar = {
        "gamma": 0.0,
        "gae_lambda": 0.8,
        "n_steps": 8,
        "batch_size": 256,
        "n_epochs": 4,
        "learning_rate": 5e-3,
    }
    default_steps, suffix = 200_000, ".zip"
    N_ENVS = 64
    policy: ClassVar[type] = PatrolPolicy
    observation = "dict"

    def __init__(
        self, env_id: str, arguments: dict[str, Any], name: str, seed: int, **changes: Any
    ) -> None:
        envs = gym.make_vec(env_id, self.N_ENVS, observation=self.observation, **arguments)
        copies = SB3VecEnv(envs)
        super().__init__(self.policy, copies, seed, **changes)
        # Copy i gets the first seed + i, so training seeds 0 and 1 would share all copies but one.
        # A first seed drawn from a vast range shares none, with another training or a reported run.
        copies.seed(int(stream(seed, "training").integers(FIRST_TRAINING_SEED, 2**62)))
        self.record |= {"env": env_id, "park": name, "n_envs": self.N_ENVS}

    def _regret(self, infos: list[dict[str, Any]]) -> float:
        return float(np.mean([info["regret"] for info in infos]))

    def _save(self, path: PathLike, record: dict[str, Any]) -> None:
        save_model(self.model, record, path)


class Shared(OnePark):
    """`SharedPolicy` on the belief, from the environment's own reward. It can learn a whole family.

    Episodes end together, so the copies are many: each update then meets many parks.
    """

    settings: ClassVar = OnePark.settings | {
        "n_steps": 4,
        "batch_size": 256,
        "n_epochs": 2,
        "learning_rate": 1e-2,
    }
    default_steps, N_ENVS = 400_000, 256
    policy, observation = SharedPolicy, "belief"


class AcrossParks(Training):
    """Makes the weights of `ppo-pretrained`. A step is one location in one round."""

    settings: ClassVar = {
        "gamma": 0.97,
        "gae_lambda": 0.9,
        "n_steps": 16,
        "batch_size": 1600,
        "n_epochs": 2,
        "learning_rate": 1e-3,
    }
    default_steps, suffix = 20_000_000, ".npz"
    FAMILIES, N_BATCHES, COPIES = ("synthetic", "landscape"), 12, 8
    LOG_STD = -1.1

    def __init__(self, seed: int, **changes: Any) -> None:
        self._envs = LocationEnv(self.FAMILIES, self.N_BATCHES, self.COPIES)
        policy = {"log_std_init": self.LOG_STD}
        super().__init__("MlpPolicy", SB3VecEnv(self._envs), seed, policy_kwargs=policy, **changes)
        # The noise is also how the policy explores a park. Left to learn, it would shrink away.
        self.model.policy.log_std.requires_grad_(False)
        self.record |= {
            "families": self.FAMILIES,
            "parks_at_once": self.N_BATCHES * self.COPIES,
            "log_std": self.LOG_STD,
        }

    def network(self, record: dict[str, Any]) -> Network:
        """The policy's mean, for NumPy."""
        policy: Any = self.model.policy
        linear = [*policy.mlp_extractor.policy_net[::2], policy.action_net]
        layers = [
            (one.weight.detach().numpy().T.copy(), one.bias.detach().numpy().copy())
            for one in linear
        ]
        return Network(layers, record)

    def _regret(self, infos: list[dict[str, Any]]) -> float:
        return self._envs.regret

    def _save(self, path: PathLike, record: dict[str, Any]) -> None:
        self.network(record).save(path)
