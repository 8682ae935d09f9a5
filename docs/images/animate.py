"""Draws the README's animation: `python docs/images/animate.py`."""

from pathlib import Path

import gymnasium as gym
from PIL import Image

from agents import BayesPatrol

env = gym.make("RankedPatrol-v0", n_locations=100, budget=12, render_mode="rgb_array")
agent = BayesPatrol(env.unwrapped.problem)
obs, _ = env.reset(seed=0)
frames = []
for t in range(500):
    obs, reward, *_ = env.step(agent.act(obs))
    agent.observe(obs, reward)
    if t < 8 or t % 25 == 24:
        frames.append(Image.fromarray(env.render()))
path = Path(__file__).with_name("patrol.gif")
frames[0].save(path, save_all=True, append_images=frames[1:], duration=350, loop=0)
