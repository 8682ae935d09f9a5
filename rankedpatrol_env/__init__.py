"""The RankedPatrol problem: parks, the objective, the oracles and the environments.

Importing this package registers the environments with Gymnasium.
"""

import gymnasium as gym
from gymnasium.envs.registration import WrapperSpec

from rankedpatrol_env import gridworld, objective, wrappers
from rankedpatrol_env.envs.own_worlds import register
from rankedpatrol_env.envs.single import RankedPatrolEnv
from rankedpatrol_env.envs.world_checker import check_world
from rankedpatrol_env.gridworld.env import HORIZON, LARGE_MAP
from rankedpatrol_env.oracle import solve
from rankedpatrol_env.park import Park
from rankedpatrol_env.problem import Problem
from rankedpatrol_env.support import compiled, extras, files  # noqa: F401 (released here)
from rankedpatrol_env.worlds.routes import RoutesProblem
from rankedpatrol_env.worlds.world import World

__all__ = [
    "Park",
    "Problem",
    "RankedPatrolEnv",
    "RoutesProblem",
    "World",
    "check_world",
    "gridworld",
    "objective",
    "register",
    "solve",
    "wrappers",
]

if extras.HAS_BATCHES:
    from rankedpatrol_env.envs.batched import RankedPatrolVectorEnv

    __all__ += ["RankedPatrolVectorEnv"]

ENV_IDS = {
    "RankedPatrol-v0": "RankedPatrol",
    "RankedPatrolSeasonal-v0": "Seasonal",
    "RankedPatrolDeterrence-v0": "Deterrence",
    "RankedPatrolField-v0": "Field",
    "RankedPatrolSnares-v0": "Snares",
    "RankedPatrolRoutes-v0": "Routes",
}

for _id, _stem in ENV_IDS.items():
    # No max_episode_steps: it would silently cut a longer `horizon` short.
    gym.register(
        _id,
        entry_point=f"rankedpatrol_env.envs.single:{_stem}Env",
        vector_entry_point=f"rankedpatrol_env.envs.batched:{_stem}VectorEnv",
    )

# Its reward is a vector, which Gymnasium's checker warns of, and which `compare` has no use for.
gym.register(
    "RankedPatrolMO-v0",
    entry_point="rankedpatrol_env.envs.single:MultiObjectiveEnv",
    vector_entry_point="rankedpatrol_env.envs.batched:MultiObjectiveVectorEnv",
    disable_env_checker=True,
)

gym.register(
    "RankedPatrolContinuous-v0",
    entry_point="rankedpatrol_env.envs.single:ContinuousEnv",
    vector_entry_point="rankedpatrol_env.envs.batched:ContinuousVectorEnv",
)

GRID_IDS: dict[str, dict[str, object]] = {
    "RankedPatrolGrid-v0": {},
    "RankedPatrolGrid8x8-v0": {
        "desc": list(LARGE_MAP),
        "risks": [0.005, 0.0075, 0.0125, 0.02],
        "observation": "flat",
    },
}

for _id, _arguments in GRID_IDS.items():
    _wrapper = "HorizonFromTimeLimit"
    gym.register(
        _id,
        entry_point="rankedpatrol_env.gridworld:GridEnv",
        max_episode_steps=HORIZON,
        additional_wrappers=(
            WrapperSpec(_wrapper, f"rankedpatrol_env.gridworld.time_limit:{_wrapper}", {}),
        ),
        kwargs=_arguments,
    )
