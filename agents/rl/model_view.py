"""An episode as a trained model saw its training: in the same form, scaling and stack of frames."""

import copy
import os
import pickle
from pathlib import Path
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium import spaces
from gymnasium.utils.env_checker import data_equivalence

from rankedpatrol_env import Problem, wrappers
from rankedpatrol_env.arrays import Observation
from rankedpatrol_env.envs.observations import Memory, observation_space

# Wrappers that leave observations and actions alone, or whose work is repeated here.
UNDERSTOOD = {
    "BeliefObservation", "ContinuousActions", "BatchContinuousActions", "DiscreteActions",
    "BatchDiscreteActions", "FlattenObservation", "FilterObservation", "VecNormalize",
    "VecFrameStack", "VecMonitor", "VecCheckNan", "VecVideoRecorder",
}  # fmt: skip
LIBRARIES = ("gymnasium.", "stable_baselines3.", "sb3_contrib.", "rankedpatrol_env.")


class ModelView:
    def __init__(self, model: Any, problem: Problem, normalize: Any) -> None:
        _refuse_unknown_wrappers(getattr(model, "env", None))
        self._space = model.observation_space
        self._form, self._depth = _recognised(self._space, problem.n_locations, problem.n_levels)
        self._scaler = _scaler(model, normalize, self._depth)
        self._memory = Memory(problem.weights, problem.effort_levels, problem.horizon)
        self._frames: list[Any] = []
        self._add_frame()

    def add(self, obs: Observation) -> None:
        self._memory.add(obs)
        self._add_frame()

    def _add_frame(self) -> None:
        frame: Any
        if isinstance(self._space, spaces.Dict):
            known = self._memory.shown("wrapper")
            frame = {key: known[key] for key in self._space}
        elif self._form == "wrapper":
            known = self._memory.shown("wrapper")
            frame = np.concatenate([known[key] for key in sorted(known)], dtype=self._space.dtype)
        else:
            frame = self._memory.shown(self._form).astype(self._space.dtype)
        if self._scaler is not None and not self._scales_the_stack():
            frame = self._scaler.normalize_obs(frame)
        earlier = self._frames[1:] if self._frames else [0 * frame for _ in range(self._depth - 1)]
        self._frames = [*earlier, frame]

    def _scales_the_stack(self) -> bool:
        return self._depth > 1 and self._scaler.observation_space.shape == self._space.shape

    def current(self) -> Any:
        if self._depth == 1:
            return self._frames[0]
        stack = np.concatenate(self._frames, dtype=self._space.dtype, casting="unsafe")
        scaled = self._scaler is not None and self._scales_the_stack()
        return self._scaler.normalize_obs(stack) if scaled else stack


def _recognised(space: Any, n: int, n_levels: int) -> tuple[str, int]:
    """The form of observation that has this space, and how many frames of it are stacked."""
    whole = wrappers.belief_space(n, n_levels)
    if isinstance(space, spaces.Dict) and all(whole.get(key) == space[key] for key in space):
        return "wrapper", 1
    if isinstance(space, spaces.Box) and len(space.shape) == 1:
        forms: dict[str, Any] = {
            "flat": observation_space("flat", n, n_levels),
            "belief": observation_space("belief", n, n_levels),
            "wrapper": spaces.flatten_space(whole),
        }
        for form, one in forms.items():
            depth = space.shape[0] // one.shape[0]
            # VecFrameStack has repeated each bound, though it repeats whole frames.
            if any(
                np.array_equal(space.high, repeated(one.high, depth))
                and np.array_equal(space.low, repeated(one.low, depth))
                for repeated in (np.repeat, np.tile)
            ):
                return form, depth
    raise ValueError(
        f"the model's observations are {space}, which is no form that an environment with {n} "
        f"locations and {n_levels} effort levels gives. It was trained on a park of another size, "
        "or under a wrapper of your own"
    )


def _refuse_unknown_wrappers(env: Any) -> None:
    """Where the model still has its environment, look for what may have changed its inputs."""
    changers = (
        gym.ObservationWrapper,
        gym.ActionWrapper,
        gym.vector.VectorObservationWrapper,
        gym.vector.VectorActionWrapper,
    )
    while env is not None:
        own, name = vars(env), type(env).__name__
        if name not in UNDERSTOOD and (
            isinstance(env, changers) or "venv" in own or _changes_a_step(env)
        ):
            raise ValueError(
                f"the model was trained under {name}, whose work cannot be repeated here. Write "
                "an agent that does the same and calls model.predict"
            )
        env = own.get("venv") or own.get("env") or own.get("envs")
        env = env[0] if isinstance(env, list) else env


def _changes_a_step(wrapper: Any) -> bool:
    """Whether a copy of a user's plain wrapper alters an action or an observation."""
    if not isinstance(wrapper, gym.Wrapper) or type(wrapper).__module__.startswith(LIBRARIES):
        return False
    try:
        outer = copy.deepcopy(wrapper)
    except (TypeError, pickle.PicklingError):  # It holds an open file, say.
        return False
    outer.env = inner = _Spy(outer.env)
    outer.action_space.seed(0)
    outer.reset(seed=0)
    for _ in range(5):
        action = outer.action_space.sample()
        obs, _, terminated, truncated, _ = outer.step(copy.copy(action))
        if not data_equivalence((action, obs), inner.last, exact=True):
            return True
        if terminated or truncated:
            break
    return False


class _Spy(gym.Wrapper[Any, Any, Any, Any]):
    last: tuple[Any, Any] | None = None  # The action and the observation of the last step.

    def step(self, action: Any) -> Any:
        result = self.env.step(action)
        self.last = copy.deepcopy((np.asarray(action), result[0]))
        return result


def _scaler(model: Any, given: Any, depth: int) -> Any:
    """The `VecNormalize` that scaled the model's observations, or None if none did."""
    if given is False:
        return None
    if isinstance(given, str | os.PathLike):
        given = pickle.loads(Path(given).read_bytes())
    scaler = model.get_vec_normalize_env() if given is None else given
    if scaler is None:
        if _was_scaled(model, depth):
            raise ValueError(
                "the model was trained on observations that VecNormalize or the like had changed, "
                "and a zip does not hold the statistics. Pass normalize='vecnormalize.pkl', the "
                "file from VecNormalize.save; or normalize=False if only rewards were normalised"
            )
        return None
    if not hasattr(scaler, "normalize_obs"):
        raise ValueError(f"normalize must be a VecNormalize, its file or False, not {given!r}")
    space = model.observation_space
    if scaler.observation_space != space and not (
        depth > 1 and scaler.observation_space.shape == (space.shape[0] // depth,)
    ):
        raise ValueError("normalize is for other observations than the model's")
    return scaler if scaler.norm_obs else None


def _was_scaled(model: Any, depth: int) -> bool:
    """A model keeps the last observation of its training, which shows it."""
    last, raw, space = model._last_obs, model._last_original_obs, model.observation_space
    if last is None or type(model).__name__ == "ARS":  # ARS keeps only the first, which is blank.
        return raw is not None
    if isinstance(space, spaces.Dict):
        # Any number could be a weight, so those are known only by staying as they were.
        if raw is not None and not np.array_equal(last.get("weights"), raw.get("weights")):
            return True
        return not all(_is_raw(last[key], space[key], whole=False) for key in space)
    low, high = space.low, space.high
    whole = bool((low == 0).all())  # Only the flat form has no negative entry.
    if depth > 1:
        low, high = (_unstacked(bound, depth) for bound in (low, high))
    return not _is_raw(last, spaces.Box(low, high, dtype=space.dtype), whole)


def _unstacked(bound: Any, depth: int) -> Any:
    """Bounds that follow the frames, from ones that may have been repeated entry by entry."""
    each = bound[::depth]
    return np.tile(each, depth) if np.array_equal(np.repeat(each, depth), bound) else bound


def _is_raw(values: Any, space: Any, whole: bool) -> bool:
    within = (values >= getattr(space, "low", 0)) & (values <= getattr(space, "high", 1))
    whole = whole or np.issubdtype(space.dtype, np.integer)
    return bool(within.all() and (not whole or (values == np.round(values)).all()))
