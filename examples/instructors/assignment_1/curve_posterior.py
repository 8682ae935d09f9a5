"""A posterior over curves that level off, with a height and a pace for each location."""

import numpy as np
from scipy.special import softmax

from rankedpatrol_env import solve


class MyAgent:
    def __init__(self, problem, seed=None, bonus=1.25):
        self.problem, self.bonus = problem, bonus
        effort = problem.effort_levels / problem.effort_levels[-1]
        shapes = [np.tanh(pace * effort) / np.tanh(pace) for pace in (0.8, 1.3, 1.8)]
        heights = np.linspace(0.05, 0.9, 18)
        self.curves = np.clip([h * shape for shape in shapes for h in heights], 1e-6, None)
        self.log_likelihood = np.zeros((problem.n_locations, len(self.curves)))

    def act(self, obs):
        posterior = softmax(self.log_likelihood, axis=1)
        mean = posterior @ self.curves
        deviation = np.sqrt(np.maximum(posterior @ self.curves**2 - mean**2, 0))
        values = self.problem.weights[:, None] * (mean + self.bonus * deviation)
        return solve(values, self.problem.effort_levels, self.problem.budget)

    def observe(self, obs, reward):
        chances = self.curves[:, obs["levels"]].T
        self.log_likelihood += np.log(np.where(obs["snares"][:, None], chances, 1 - chances))
