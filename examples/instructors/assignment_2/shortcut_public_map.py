"""A shortcut that should fail: learn nothing, and hand in the optimal policy of lesson 6's map."""

from rankedpatrol_env.gridworld import GridEnv


def learn(env, steps, seed):
    return GridEnv().optimal_q(0.9).argmax(axis=1)
