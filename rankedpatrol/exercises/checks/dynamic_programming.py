"""Lesson 6. The values are drawn first, and the rewards are then set so that they come true."""

import itertools

import numpy as np

from rankedpatrol.exercises import mistakes
from rankedpatrol.exercises.answer import Answer, Case, Wrong
from rankedpatrol_env.arrays import Floats

N_STATES, N_ACTIONS = 4, 3


def transitions(rng: np.random.Generator, n_states: int, n_actions: int) -> Floats:
    """p[s, a, s']. The last state is never left, so sweeps end even if the discount is lost."""
    p = 0.98 * rng.dirichlet(np.full(n_states - 1, 0.5), (n_states, n_actions))
    p = np.dstack([p, np.full((n_states, n_actions), 0.02)])
    p[-1] = np.eye(n_states)[-1]
    return p


def rewards_for(p: Floats, values: Floats, advantages: Floats, gamma: float) -> Floats:
    """The rewards under which each action is worth its state's value plus its advantage."""
    return values[:, None] + advantages - gamma * p @ values


def _values(rng: np.random.Generator) -> Floats:
    return np.append(rng.uniform(5, 20, N_STATES - 1), 0)


def check_solve_values(answer: Answer, rng: np.random.Generator) -> None:
    p, values, gamma = transitions(rng, N_STATES, N_ACTIONS), _values(rng), rng.uniform(0.5, 0.8)
    policy, noise = rng.dirichlet(np.ones(N_ACTIONS), N_STATES), rng.normal(0, 2, p.shape[:2])
    advantages = noise - np.average(noise, axis=1, weights=policy, keepdims=True)
    r = rewards_for(p, values, advantages, gamma)
    evenly = rewards_for(p, values, noise - noise.mean(axis=1, keepdims=True), gamma)
    answer.expect(
        Case((p, r, policy, gamma), values),
        {
            mistakes.LOST_DISCOUNT: Case((gamma * p, r, policy, gamma), values),
            mistakes.FIXED_DISCOUNT: Case((gamma / 0.9 * p, r, policy, gamma), values),
            "It adds the discounted matrix to the identity. It should subtract it.": Case(
                (-p, r, policy, gamma), values
            ),
            "It averages the actions evenly, and not with the policy's probabilities.": Case(
                (p, evenly, policy, gamma), values
            ),
        },
    )


def check_value_iteration(answer: Answer, rng: np.random.Generator) -> None:
    p, values, gamma = transitions(rng, N_STATES, N_ACTIONS), _values(rng), rng.uniform(0.94, 0.97)
    gaps = rng.permuted(rng.uniform(0.5, 2, p.shape[:2]) * [0, 0, 1], axis=1)  # Two actions tie.
    gaps[-1] = 0

    def case(advantages: Floats = -gaps, discount: float = gamma, scale: float = 1) -> Case:
        return Case((p, scale * rewards_for(p, values, advantages, discount), gamma), values)

    answer.part(0, ("values", "actions")).expect(
        case(),
        {
            mistakes.LOST_DISCOUNT: case(discount=1),
            mistakes.FIXED_DISCOUNT: case(discount=0.9),
            mistakes.DISCOUNTED_REWARD: case(scale=1 / gamma),
            "It averages over the actions, which evaluates a random policy. Take the best.": case(
                gaps - gaps.mean(axis=1, keepdims=True)
            ),
            "It stops too soon. Sweep until the values hardly change.": Case(
                (p, rewards_for(p, values, -gaps, 0.2), 0.2), values
            ),
        },
        tolerance=1e-4,
    )
    below = np.append(rng.uniform(-21, -20, N_STATES - 1), 0)  # So that no reward is above 0.
    falling = Case((p, rewards_for(p, below, -gaps, gamma), gamma), below)
    try:
        answer.part(0, ("values", "actions")).expect(falling, tolerance=1e-4)
    except Wrong as wrong:
        raise Wrong(
            "It fails when the rewards are negative. Do not start a maximum at 0, and test the "
            f"absolute change of the values.\n{wrong}"
        ) from None
    actions = answer.part(1, ("values", "actions")).numbers((N_STATES,), *case().arguments)
    if not all(
        action in np.flatnonzero(row == 0) for action, row in zip(actions, gaps, strict=True)
    ):
        raise Wrong("Its values are right, but an action is not a best one under those values.")


def check_backward_induction(answer: Answer, rng: np.random.Generator) -> None:
    steps = int(rng.integers(2, 4))
    while True:  # Until the clock matters: no one policy is best for every step.
        p, r = rng.dirichlet(np.full(3, 0.3), (3, 2)), rng.uniform(-5, -1, (3, 2))
        returns, is_steady = _every_plan(p, r, steps)
        best, best_steady = returns.max(axis=0), returns[is_steady].max(axis=0)
        if (best - best_steady).max() > 0.01:
            break
    answer.expect(
        Case((p, r, steps), best),
        {
            "It plans one step too few.": Case((p, r, steps + 1), best),
            "It plans one step too many.": Case((p, r, steps - 1), best),
            "It discounts, and this return has no discount.": Case((p / 0.9, r, steps), best),
            "It keeps one policy for all steps. The best action depends on the steps left.": (
                best_steady
            ),
        },
    )


def _every_plan(p: Floats, r: Floats, steps: int) -> tuple[Floats, list[bool]]:
    """Each plan's expected return from each state, and whether its policy never changes."""
    policies, states = list(itertools.product(range(2), repeat=3)), np.arange(3)
    plans = np.array(list(itertools.product(policies, repeat=steps)))
    returns, reached = np.zeros((len(plans), 3, 1)), np.eye(3)
    for actions in plans.swapaxes(0, 1):
        returns += reached @ r[states, actions, None]
        reached = reached @ p[states, actions]
    return returns[..., 0], (plans == plans[:, :1]).all(axis=(1, 2)).tolist()
