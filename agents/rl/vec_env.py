"""A Gymnasium vector environment in the form that Stable-Baselines3 takes."""

from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv
from numpy.typing import NDArray

from agents.rl.extra import require_rl

require_rl()

from stable_baselines3.common.vec_env.base_vec_env import VecEnv, VecEnvIndices  # noqa: E402

__all__ = ["SB3VecEnv"]


class SB3VecEnv(VecEnv):
    """Makes a Gymnasium vector environment into a Stable-Baselines3 `VecEnv`.

    As Stable-Baselines3 expects, an episode restarts in the step that ends it, and that step's info
    holds `terminal_observation` and `TimeLimit.truncated`.

    Args:
        envs: A batch from `gym.make_vec`, in any autoreset mode.
    """

    def __init__(self, envs: VectorEnv[Any, Any, Any]) -> None:
        self.envs = envs
        # Under Gymnasium 1.2.0, batches of one class of environment may share their metadata.
        mode = getattr(envs.unwrapped, "autoreset_mode", envs.metadata.get("autoreset_mode"))
        self._restarts_itself = mode is AutoresetMode.SAME_STEP
        super().__init__(envs.num_envs, envs.single_observation_space, envs.single_action_space)

    def reset(self) -> Any:
        """Restart all copies, with what `seed` and `set_options` gave. Returns the observations."""
        seeds: Any = self._seeds if any(seed is not None for seed in self._seeds) else None
        obs, _ = self.envs.reset(seed=seeds, options=self._batch_options())
        self._reset_seeds()
        self._reset_options()
        return obs

    def _batch_options(self) -> dict[str, Any] | None:
        """What `set_options` gave. A batch takes one set, though `park_seed` may differ by copy."""
        first = self._options[0]
        if all(options == first for options in self._options):
            return dict(first) or None
        if any(options.keys() != {"park_seed"} for options in self._options):
            raise ValueError("the copies of a batch can differ in no option but park_seed")
        return {"park_seed": [options["park_seed"] for options in self._options]}

    def step_async(self, actions: NDArray[Any]) -> None:
        """Keep the actions for `step_wait` to play.

        Args:
            actions: An action for each copy.
        """
        self._actions = actions

    def step_wait(self) -> tuple[Any, NDArray[Any], NDArray[Any], list[dict[str, Any]]]:
        """Play the kept actions. Returns the observations, rewards, dones and a list of infos."""
        obs, rewards, terminated, truncated, info = self.envs.step(self._actions)
        done = terminated | truncated
        infos: list[dict[str, Any]] = [{} for _ in range(self.num_envs)]
        if isinstance(info, list):
            raise ValueError("SB3VecEnv makes a list of the info itself; leave DictInfoToList out")
        last = info.pop("final_obs", None)
        _deal(info.pop("final_info", {}), infos)
        _deal(info, infos)
        for k in np.flatnonzero(done).tolist():
            infos[k]["TimeLimit.truncated"] = bool(truncated[k] and not terminated[k])
            if last is not None:
                infos[k]["terminal_observation"] = last[k]
            elif not self._restarts_itself:
                infos[k]["terminal_observation"] = _row(obs, k)
        if done.any() and not self._restarts_itself:
            # Some of Gymnasium's wrappers take no mask, even one that picks every copy.
            obs, _ = self.envs.reset(options=None if done.all() else {"reset_mask": done.copy()})
        return obs, rewards.astype(np.float32), done, infos

    def close(self) -> None:
        """Close the batch."""
        self.envs.close()

    def get_images(self) -> list[Any]:
        """Each copy's frame, in the batch's `render_mode`."""
        return list(self.envs.render() or ())

    def get_attr(self, attr_name: str, indices: VecEnvIndices = None) -> list[Any]:
        """An attribute of the unwrapped batch, once for each copy.

        Args:
            attr_name: The attribute. "problem" and "park" give each copy's own.
            indices: The number of a copy, or several numbers. None means all copies.
        """
        batch = self.envs.unwrapped
        if attr_name in ("problem", "park"):
            own = getattr(batch, attr_name + "s")
            return [own[k] for k in self._get_indices(indices)]
        return [getattr(batch, attr_name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: VecEnvIndices = None) -> None:
        """Raises NotImplementedError, because the copies in a batch are not separate objects.

        Args:
            attr_name: Not used.
            value: Not used.
            indices: Not used.
        """
        raise NotImplementedError("the copies in a batched environment are not separate objects")

    def env_method(self, method_name: str, *args: Any, **kwargs: Any) -> list[Any]:
        """Raises NotImplementedError, because the copies in a batch are not separate objects.

        Args:
            method_name: Not used.
            *args: Not used.
            **kwargs: Not used.
        """
        raise NotImplementedError("the copies in a batched environment are not separate objects")

    def env_is_wrapped(
        self, wrapper_class: type[gym.Wrapper[Any, Any, Any, Any]], indices: VecEnvIndices = None
    ) -> list[bool]:
        """False for each copy. The wrappers of single environments are not looked for.

        Args:
            wrapper_class: Not used.
            indices: The number of a copy, or several numbers. None means all copies.
        """
        return [False for _ in self._get_indices(indices)]


def _row(obs: Any, k: int) -> Any:
    if isinstance(obs, dict):
        return {key: value[k].copy() for key, value in obs.items()}
    return obs[k].copy()


def _deal(info: dict[str, Any], infos: list[dict[str, Any]]) -> None:
    """Hand each copy its own entries of a batched info."""
    for key, values in info.items():
        if key.startswith("_"):
            continue
        if isinstance(values, dict):
            nested: list[dict[str, Any]] = [{} for _ in infos]
            _deal(values, nested)
            values = nested
        # Within an entry such as "episode", only the entry as a whole has a mask.
        for k in np.flatnonzero(info.get(f"_{key}", np.ones(len(infos)))).tolist():
            infos[k][key] = values[k]
