"""What the wrappers in `rankedpatrol_env.wrappers` become when they are given a batch."""

from typing import Any

import numpy as np
from gymnasium.vector import VectorActionWrapper, VectorEnv, VectorWrapper
from gymnasium.vector.utils import batch_space

from rankedpatrol_env.envs import rewards, wrapping
from rankedpatrol_env.envs.actions import CONTINUOUS, discrete_space, patrols_within_budget
from rankedpatrol_env.support import checks


class BatchContinuousActions(VectorActionWrapper):
    def __init__(self, env: VectorEnv[Any, Any, Any]) -> None:
        problem = wrapping.problem_with_level_actions(env, "ContinuousActions")
        super().__init__(env)
        self.single_action_space = CONTINUOUS.space(problem)
        self.action_space = batch_space(self.single_action_space, env.num_envs)

    def actions(self, actions: Any) -> Any:
        return CONTINUOUS.read(actions, wrapping.simulator_of(self.env).first, (self.num_envs,))[0]


class BatchDiscreteActions(VectorActionWrapper):
    def __init__(self, env: VectorEnv[Any, Any, Any]) -> None:
        problem = wrapping.problem_with_level_actions(env, "DiscreteActions")
        super().__init__(env)
        self.patrols = patrols_within_budget(problem)
        self.single_action_space = discrete_space(self.patrols)
        self.action_space = batch_space(self.single_action_space, env.num_envs)

    def actions(self, actions: Any) -> Any:
        return self.patrols[checks.indices("action", actions, (self.num_envs,), len(self.patrols))]


class BatchVectorReward(VectorWrapper):
    def __init__(self, env: VectorEnv[Any, Any, Any]) -> None:
        super().__init__(env)
        rewards.declare_vector_reward(self, wrapping.simulator_of(env))

    def step(self, actions: Any) -> Any:
        return rewards.vector_step(self.env, self.env.step, actions, np.float64)
