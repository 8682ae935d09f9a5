"""The gridworld: a tabular patrol MDP, in which any policy can be scored exactly."""

from rankedpatrol_env.gridworld.env import GridEnv
from rankedpatrol_env.gridworld.policies import nearest_snare

__all__ = ["GridEnv", "nearest_snare"]
