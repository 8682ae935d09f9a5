"""The wrappers that a model may have been trained under. Any other is refused by name."""

import re
from collections.abc import Iterator
from typing import Any

# These change neither the observations nor the actions.
PASSIVE = {
    "ActionMasker", "BatchVectorReward", "ClipReward", "Monitor", "NormalizeReward",
    "OrderEnforcing", "PassiveEnvChecker", "RecordEpisodeStatistics", "RecordVideo", "TimeLimit",
    "TransformReward", "VecCheckNan", "VecMonitor", "VecVideoRecorder", "VectorReward",
}  # fmt: skip
# `SB3Agent` repeats the work of these. Each may be there once.
REPEATED = {
    "BatchContinuousActions", "BatchDiscreteActions", "BeliefObservation", "ContinuousActions",
    "DiscreteActions", "FilterObservation", "FlattenObservation", "VecFrameStack", "VecNormalize",
}  # fmt: skip
CONTAINERS = {"AsyncVectorEnv", "DummyVecEnv", "SB3VecEnv", "SubprocVecEnv", "SyncVectorEnv"}
LIBRARIES = ("agents.rl.", "gymnasium.", "rankedpatrol_env.", "sb3_contrib.", "stable_baselines3.")
ADVICE = "Write an agent that does the same to its observations, and calls model.predict"


def check_wrappers(env: Any) -> bool:
    """Raise a ValueError for a stack that `SB3Agent` cannot repeat.

    Returns whether the whole stack could be seen. A model from a zip has no environment, and the
    workers of a closed one have gone.
    """
    stacks = list(_stacks(env)) if env is not None else []
    for stack in stacks:
        if unknown := [name for name in stack if name not in {None, *PASSIVE, *REPEATED}]:
            raise ValueError(
                f"the model was trained under {unknown[0]}, which is not among the wrappers that "
                f"can be repeated here (docs/rl.md lists them). {ADVICE}. If it changes only the "
                "reward or the info, save the model and play its zip"
            )
        if twice := sorted(name for name in REPEATED if stack.count(name) > 1):
            raise ValueError(f"the model was trained under {twice[0]} twice. {ADVICE}")
        if {"FilterObservation", "FlattenObservation"} <= set(stack):
            raise ValueError(
                "the model was trained under FilterObservation with FlattenObservation, which "
                f"hides the parts that were kept. {ADVICE}"
            )
    return bool(stacks) and all(None not in stack for stack in stacks)


def _stacks(env: Any) -> Iterator[list[str | None]]:
    """The wrappers of each copy, by name and outermost first. None stands for what is hidden."""
    kind, own = type(env), vars(env)
    name = kind.__name__
    if not kind.__module__.startswith(LIBRARIES):
        yield [f"your own {name}"]
    elif name in ("SubprocVecEnv", "AsyncVectorEnv"):
        yield from _stacks_in_workers(env)
    elif name in CONTAINERS:
        for one in env.envs if isinstance(env.envs, list) else [env.envs]:
            yield from _stacks(one)
    elif (inner := own.get("venv", own.get("env"))) is not None:
        yield from ([name, *stack] for stack in _stacks(inner))
    else:
        yield [] if kind.__module__.startswith("rankedpatrol_env.") else [name]


def _stacks_in_workers(envs: Any) -> Iterator[list[str | None]]:
    """A wrapped environment prints as `<Monitor<OrderEnforcing<RankedPatrolEnv<id>>>>`."""
    if envs.closed:
        yield [None]
        return
    ask = envs.env_method if hasattr(envs, "env_method") else envs.call
    for text in ask("__str__"):
        names = re.findall(r"<([^<>]+)", text)
        yield names[: -1 if names[-1].endswith(" instance") else -2]
