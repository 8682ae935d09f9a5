"""What a wrapper needs from the environment or the batch inside it."""

from typing import Any

from gymnasium.vector import VectorEnv

from rankedpatrol_env.problem import Problem
from rankedpatrol_env.simulation.simulator import Simulator
from rankedpatrol_env.worlds.actions import LEVELS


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
    if env.unwrapped.world.action_form is not LEVELS or space != LEVELS.space(problem):
        raise ValueError(
            f"{wrapper} needs an environment that takes level indices, as RankedPatrol-v0 does "
            f"with no other wrapper of actions. This one takes {space}"
        )
    return problem
