"""Lesson 4's agent: one height for each location, under a guessed shape."""

import numpy as np

from rankedpatrol_env import solve


class MyAgent:
    def __init__(self, problem, seed=None):
        self.problem = problem
        self.shape = self.shape_of(problem.effort_levels / problem.effort_levels[-1])
        self.finds = np.ones(problem.n_locations)
        self.exposure = np.full(problem.n_locations, 2.0)

    def shape_of(self, effort):
        return effort**0.7

    def act(self, obs):
        height = (self.finds + np.sqrt(self.finds)) / self.exposure
        values = np.outer(self.problem.weights * height, self.shape)
        return solve(values, self.problem.effort_levels, self.problem.budget)

    def observe(self, obs, reward):
        self.finds += obs["snares"]
        self.exposure += self.shape[obs["levels"]]
