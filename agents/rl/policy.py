"""Stable-Baselines3's `MultiInputPolicy`, faster on our actions."""

from typing import Any

import torch
from stable_baselines3.common.distributions import CategoricalDistribution
from stable_baselines3.common.policies import MultiInputActorCriticPolicy


class _Levels(CategoricalDistribution):
    """One (N, J) categorical. The library's own loops over the N locations in Python."""

    def log_prob(self, actions: torch.Tensor) -> torch.Tensor:
        return super().log_prob(actions).sum(dim=1)

    def entropy(self) -> torch.Tensor:
        return super().entropy().sum(dim=1)

    def mode(self) -> torch.Tensor:
        return torch.argmax(self.distribution.logits, dim=2)


class PatrolPolicy(MultiInputActorCriticPolicy):
    """The same network and the same distribution as `"MultiInputPolicy"`.

    Models that `rankedpatrol train` saved name this class, so it must keep its name and place.
    """

    def _get_action_dist_from_latent(self, latent_pi: torch.Tensor) -> Any:
        counts = self.action_space.nvec  # type: ignore[attr-defined]
        logits = self.action_net(latent_pi).view(-1, len(counts), counts[0])
        return _Levels(counts[0]).proba_distribution(logits)
