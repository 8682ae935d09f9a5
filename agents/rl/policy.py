"""Stable-Baselines3 policies for our actions."""

import copy
from typing import Any

from gymnasium import spaces

from agents.rl.extra import require_rl

require_rl()

import torch  # noqa: E402
from stable_baselines3.common.distributions import CategoricalDistribution  # noqa: E402
from stable_baselines3.common.policies import (  # noqa: E402
    ActorCriticPolicy,
    MultiInputActorCriticPolicy,
)
from torch import nn  # noqa: E402

from agents.rl.model_view import declared_context, declared_limit  # noqa: E402
from rankedpatrol_env.envs import beliefs, observations  # noqa: E402

__all__ = ["PatrolPolicy", "SharedPolicy"]


class _Levels(CategoricalDistribution):
    """One (N, J) categorical. The library's own loops over the N locations in Python."""

    def log_prob(self, actions: torch.Tensor) -> torch.Tensor:
        return super().log_prob(actions).sum(dim=1)

    def entropy(self) -> torch.Tensor:
        return super().entropy().sum(dim=1)

    def mode(self) -> torch.Tensor:
        return torch.argmax(self.distribution.logits, dim=2)


def _distribution(logits: torch.Tensor, actions: Any) -> _Levels:
    n, n_levels = len(actions.nvec), actions.nvec[0]
    return _Levels(n_levels).proba_distribution(logits.view(-1, n, n_levels))


class PatrolPolicy(MultiInputActorCriticPolicy):
    """The same network and the same distribution as `"MultiInputPolicy"`, but faster.

    Pass the class to PPO or A2C, as in `PPO(PatrolPolicy, env)`, for `observation="dict"`. Its
    arguments are those of Stable-Baselines3's `MultiInputActorCriticPolicy`, unchanged.

    Models that `rankedpatrol train` saved name this class, so it must keep its name and place.
    """

    def _get_action_dist_from_latent(self, latent_pi: torch.Tensor) -> Any:
        return _distribution(self.action_net(latent_pi), self.action_space)


def _layers(inputs: int, width: int, outputs: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(inputs, width), nn.Tanh(), nn.Linear(width, outputs))


class _EachLocation(nn.Module):
    """From a belief to the logits of every location's levels, and a summary for the critic."""

    N_CLUES = 10
    n_context = 0  # For a pickled network that has no such attribute.
    steps: torch.Tensor  # The levels, evenly from 0 to 1.

    def __init__(self, n: int, n_levels: int, width: int, n_context: int) -> None:
        super().__init__()
        self.n_context = n_context
        self.n, self.latent_dim_pi, self.latent_dim_vf = n, n * n_levels, width
        self.actor = _layers(2 * self.N_CLUES + n_context, width, 4)
        self.critic = _layers(2 * self.N_CLUES + n_context, width // 2, width)
        self.register_buffer("steps", torch.linspace(0, 1, n_levels))
        with torch.no_grad():  # It begins with the same broad, modest patrol everywhere.
            for weights in self.actor[-1].parameters():
                weights.mul_(0.01)

    def clues(self, belief: torch.Tensor) -> torch.Tensor:
        """(batch, N, clues): what is known of each location, its park's mean, and any context."""
        belief, context = belief.tensor_split([belief.shape[1] - self.n_context], dim=1)
        parts = beliefs.belief_parts(belief, self.n)
        rounds = 1 / parts["newness"] - 1
        visits = parts["visits"] * (rounds / parts["time"].clamp(min=1e-9))[..., None]
        finds = visits * parts["find_rates"]
        usual = (finds.sum(1, True) + 0.5 * self.steps) / (visits.sum(1, True) + 1)
        expected = (visits * usual).sum(2) + 2
        ratio = (finds.sum(2) + 2) / expected  # Its finds, against a usual location's.
        weight = parts["weights"] / parts["weights"].abs().mean(1, True).clamp(min=1e-9)
        worth = weight * ratio
        own = torch.stack(
            [
                (worth - worth.mean(1, True)) / (worth.std(1, correction=0, keepdim=True) + 0.1),
                weight.clamp(-4, 4),
                2 * ratio.log(),
                3 * expected.rsqrt() - 1,
                2 * parts["levels"],
                parts["snares"],
                2 * parts["lately"] - 1,
                4 * parts["pressure"] - 1,
                (2 * parts["time"] - 1).expand_as(ratio),
                parts["newness"].sqrt().expand_as(ratio),
            ],
            dim=2,
        )
        shared = torch.cat([own.mean(1), context], dim=1)
        return torch.cat([own, shared[:, None].expand(-1, self.n, -1)], dim=2)

    def _logits(self, clues: torch.Tensor) -> torch.Tensor:
        """A bell over the levels, with likings for the least and the greatest effort."""
        middle, sharpness, none, full = self.actor(clues).split(1, dim=2)
        bell = -(2.5 + sharpness).clamp(max=6).exp() * (self.steps - 0.2 - 0.5 * middle) ** 2
        logits = torch.cat([bell[..., :-1], torch.logaddexp(bell[..., -1:], 4 * full - 2)], dim=2)
        return torch.flatten(logits + 4 * none * (self.steps == 0), 1)

    def forward(self, belief: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        clues = self.clues(belief)
        return self._logits(clues), self._summary(clues)

    def _summary(self, clues: torch.Tensor) -> torch.Tensor:
        summary: torch.Tensor = self.critic[2](self.critic[:2](clues).mean(1))
        return summary.tanh()

    def forward_actor(self, belief: torch.Tensor) -> torch.Tensor:
        return self._logits(self.clues(belief))

    def forward_critic(self, belief: torch.Tensor) -> torch.Tensor:
        return self._summary(self.clues(belief))


def _belief_like(space: Any, n: int, n_levels: int) -> Any:
    """The belief's space on a park of this size, with the bounds and the context of `space`."""
    limit, n_context = declared_limit(space), declared_context(space)
    plain = observations.observation_space("belief", n, n_levels, limit)
    return observations.with_context(plain, n_context)


class SharedPolicy(ActorCriticPolicy):
    """One small network chooses every location's level, so what one location teaches serves all.

    Pass the class to PPO or A2C, as in `PPO(SharedPolicy, env)`, for `observation="belief"`. It
    knows nothing of the budget or the oracle: the environment cuts down a patrol that is over
    budget. Every location also reads any context. Saved models name this class, so it must keep
    its name and place.

    Args:
        observation_space: The belief's `Box`. The algorithm passes it.
        action_space: The `MultiDiscrete` of a level for each location. The algorithm passes it.
        *rest: The learning-rate schedule, which the algorithm passes too.
        width: The units in the actor's hidden layer, as in `policy_kwargs={"width": 64}`.
        **options: Further arguments of Stable-Baselines3's `ActorCriticPolicy`. Those that shape
            the network, such as `net_arch`, have no effect.
    """

    def __init__(
        self, observation_space: Any, action_space: Any, *rest: Any, width: int = 32, **options: Any
    ) -> None:
        counts = getattr(action_space, "nvec", [])
        if not len(counts) or observation_space != _belief_like(
            observation_space, len(counts), counts[0]
        ):
            raise ValueError(
                'SharedPolicy needs observation="belief" and the usual actions, with no wrapper '
                "that changes either"
            )
        self._sizes = len(counts), int(counts[0]), width
        options.setdefault("ortho_init", False)
        super().__init__(observation_space, action_space, *rest, **options)

    def resized(self, n_locations: int, n_levels: int) -> "SharedPolicy":
        """A copy with the same network, to play a park of another size. `SB3Agent` calls this.

        The network places the levels evenly from the least effort to the greatest, by their order.

        Args:
            n_locations: The other park's number of locations.
            n_levels: Its number of effort levels.
        """
        policy = copy.deepcopy(self)
        policy.observation_space = _belief_like(self.observation_space, n_locations, n_levels)
        policy.action_space = spaces.MultiDiscrete([n_levels] * n_locations)
        policy._sizes = n_locations, n_levels, self._sizes[2]
        network: Any = policy.mlp_extractor
        network.n, network.steps = n_locations, torch.linspace(0, 1, n_levels, device=self.device)
        return policy

    def _build(self, lr_schedule: Any) -> None:
        n_context = declared_context(self.observation_space)
        self.mlp_extractor = _EachLocation(*self._sizes, n_context)  # type: ignore[assignment]
        self.action_net, self.value_net = nn.Identity(), nn.Linear(self._sizes[2], 1)
        options = {"lr": lr_schedule(1)} | self.optimizer_kwargs
        self.optimizer = self.optimizer_class(self.parameters(), **options)

    def _get_action_dist_from_latent(self, latent_pi: torch.Tensor) -> Any:
        return _distribution(latent_pi, self.action_space)

    def _get_constructor_parameters(self) -> dict[str, Any]:
        return super()._get_constructor_parameters() | {"width": self._sizes[2]}
