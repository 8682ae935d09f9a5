"""Draws the picture of docs/gridworld.md: `python docs/images/gridworld.py`."""

from pathlib import Path

import gymnasium as gym
import matplotlib.pyplot as plt

env = gym.make("rankedpatrol_env:RankedPatrolGrid-v0", render_mode="rgb_array")
grid = env.unwrapped
env.reset(seed=0)
grid.s = grid.encode(grid.post - 1, snares=[0, 3])
figure, (left, right) = plt.subplots(
    1, 2, figsize=(11, 4), width_ratios=[1.5, 1], layout="constrained"
)
left.imshow(env.render()[45:])
left.set_axis_off()
grid.draw_policy(grid.optimal_q(0.9).argmax(axis=1), snares=[0, 3], ax=right)
figure.savefig(Path(__file__).with_suffix(".png"), dpi=90)
