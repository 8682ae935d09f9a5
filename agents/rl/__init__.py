"""Reinforcement-learning baselines. Of the agents here, only `PretrainedPPO` needs no torch."""
