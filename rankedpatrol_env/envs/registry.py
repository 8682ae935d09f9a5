"""The ids that importing the package registers, and the class behind an id."""

import pkgutil
from typing import Any

import gymnasium as gym
from gymnasium.envs.registration import WrapperSpec

from rankedpatrol_env.gridworld.env import HORIZON, LARGE_MAP

# The ids that `compare` plays, each with the start of its two classes' names.
ENV_IDS = {
    "RankedPatrol-v0": "RankedPatrol",
    "RankedPatrolSeasonal-v0": "Seasonal",
    "RankedPatrolDeterrence-v0": "Deterrence",
    "RankedPatrolField-v0": "Field",
    "RankedPatrolSnares-v0": "Snares",
    "RankedPatrolRoutes-v0": "Routes",
    "RankedPatrolWeather-v0": "Weather",
}
# RankedPatrol-v0 in other forms, for other libraries, each also with what sets it apart.
FORM_IDS = {
    "RankedPatrolContinuous-v0": ("Continuous", "Box actions and observations"),
    "RankedPatrolMO-v0": ("MultiObjective", "a vector reward"),
}
GRID_IDS: dict[str, dict[str, object]] = {
    "RankedPatrolGrid-v0": {},
    "RankedPatrolGrid8x8-v0": {
        "desc": list(LARGE_MAP),
        "risks": [0.005, 0.0075, 0.0125, 0.02],
        "observation": "flat",
    },
}


def register_all() -> None:
    for env_id, stem in (ENV_IDS | {name: form[0] for name, form in FORM_IDS.items()}).items():
        # No max_episode_steps: it would silently cut a longer `horizon` short.
        gym.register(
            env_id,
            entry_point=f"rankedpatrol_env.envs.single:{stem}Env",
            vector_entry_point=f"rankedpatrol_env.envs.batched:{stem}VectorEnv",
            disable_env_checker=stem == "MultiObjective",  # It warns of a reward that is a vector.
        )
    wrapper = "HorizonFromTimeLimit"
    for env_id, arguments in GRID_IDS.items():
        gym.register(
            env_id,
            entry_point="rankedpatrol_env.gridworld:GridEnv",
            max_episode_steps=HORIZON,
            additional_wrappers=(
                WrapperSpec(wrapper, f"rankedpatrol_env.gridworld.time_limit:{wrapper}", {}),
            ),
            kwargs=arguments,
        )


def our_class(env_id: str) -> Any:
    """The class of an id that agents can play; None if the id is not ours; or else a ValueError."""
    if env_id in GRID_IDS:
        raise ValueError(
            f"{env_id} is a gridworld, and is not for compare, train or grade, which play agents "
            "that spread effort over a park. Score a policy on it exactly, in Python: "
            f'gym.make("{env_id}").unwrapped.score(policy). See docs/gridworld.md'
        )
    if env_id in FORM_IDS:
        raise ValueError(
            f"{env_id} is RankedPatrol-v0 in another form, for training by other libraries. Use "
            "RankedPatrol-v0 here, where --agent model.zip plays a Stable-Baselines3 model"
        )
    return pkgutil.resolve_name(str(gym.spec(env_id).entry_point)) if env_id in ENV_IDS else None
