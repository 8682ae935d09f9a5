"""What a wrapper needs from the environment or the batch inside it."""

from typing import Any

from gymnasium.vector import VectorEnv

from rankedpatrol_env.problem import Problem
from rankedpatrol_env.simulation.simulator import Simulator
from rankedpatrol_env.worlds.actions import LEVELS

FROM_MAKE = ("OrderEnforcing", "PassiveEnvChecker", "TimeLimit")  # What `gym.make` may add.


def refusal(wrapper: str, env: Any, fault: str) -> ValueError:
    """The error for when some wrapper on `env` does what ours cannot follow."""
    names = []
    while env is not env.unwrapped:
        names.append(type(env).__name__)
        env = env.env
    suspects = " or ".join(name for name in names if name not in FROM_MAKE) or "other code"
    return ValueError(f"{wrapper} cannot follow {suspects}, which {fault}. Apply {wrapper} first")


def simulator_of(env: Any) -> Simulator:
    simulator = getattr(getattr(env, "unwrapped", None), "_simulator", None)
    if not isinstance(simulator, Simulator):
        raise ValueError(
            "this wrapper needs a RankedPatrol environment with a park, or its native batch, not "
            f"{env}. With SyncVectorEnv or AsyncVectorEnv, pass it in make_vec's wrappers="
        )
    return simulator


def problem_with_level_actions(env: Any, wrapper: str) -> Problem:
    """The problem of `env`. Raises unless its action is a level index for each location."""
    problem = simulator_of(env).first
    space = env.single_action_space if isinstance(env, VectorEnv) else env.action_space
    if simulator_of(env).action_form != LEVELS or space != LEVELS.space(problem):
        raise ValueError(
            f"{wrapper} needs an environment that takes level indices, as RankedPatrol-v0 does "
            f"with no other wrapper of actions. This one takes {space}"
        )
    return problem
