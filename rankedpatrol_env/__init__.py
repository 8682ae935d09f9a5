"""The RankedPatrol problem: parks, the objective, the budget oracle and the environments.

Importing this package registers the environments with Gymnasium.
"""

import gymnasium as gym

from rankedpatrol_env import objective, wrappers
from rankedpatrol_env.envs.batched import RankedPatrolVectorEnv
from rankedpatrol_env.envs.own_worlds import register
from rankedpatrol_env.envs.single import RankedPatrolEnv
from rankedpatrol_env.oracle import solve
from rankedpatrol_env.park import Park
from rankedpatrol_env.problem import Problem
from rankedpatrol_env.worlds.world import World

__all__ = [
    "Park",
    "Problem",
    "RankedPatrolEnv",
    "RankedPatrolVectorEnv",
    "World",
    "objective",
    "register",
    "solve",
    "wrappers",
]

ENV_IDS = {
    "RankedPatrol-v0": "RankedPatrol",
    "RankedPatrolSeasonal-v0": "Seasonal",
    "RankedPatrolDeterrence-v0": "Deterrence",
    "RankedPatrolField-v0": "Field",
    "RankedPatrolSnares-v0": "Snares",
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
