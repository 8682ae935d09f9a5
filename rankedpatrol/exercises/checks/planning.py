"""Lesson 9. Each check draws the answer, and then makes up experience that agrees with it."""

import numpy as np
from numpy.typing import NDArray

from rankedpatrol.exercises import mistakes
from rankedpatrol.exercises.answer import Answer, Case, Wrong
from rankedpatrol_env.arrays import Floats

N_STATES, N_ACTIONS = 3, 2


def check_count_model(answer: Answer, rng: np.random.Generator) -> None:
    shape = N_STATES, N_ACTIONS
    tries = rng.permutation([0, 4, 4, 4, 8, 8]).reshape(shape)
    p = rng.permuted(np.tile([0, 0.25, 0.75], (*shape, 1)), axis=2) * (tries > 0)[..., None]
    r, counts = rng.uniform(-3, -1, shape) * (tries > 0), p * tries[..., None]
    steps, last_p, last_r = [], np.zeros_like(p), np.zeros_like(r)
    for s, a in np.argwhere(tries).tolist():
        next_states = rng.permutation(np.repeat(range(N_STATES), counts[s, a].astype(int)))
        noise = rng.normal(size=tries[s, a])
        rewards = r[s, a] + noise - noise.mean()
        steps.append([(s, a, *pair) for pair in zip(rewards, next_states.tolist(), strict=True)])
        last_p[s, a, next_states[-1]], last_r[s, a] = 1, rewards[-1]
    turns = rng.permutation([k for k, of_a_pair in enumerate(steps) for _ in of_a_pair])
    arguments = [steps[k].pop(0) for k in turns], *shape

    their_p, their_r = answer.part(0, ("p", "r")), answer.part(1, ("p", "r"))
    if np.isnan(their_p.numbers(p.shape, *arguments)).any():
        raise Wrong("`p` holds NaN. Leave the entries of an untried pair at 0.")
    their_p.expect(
        Case(arguments, p),
        {
            "`p` holds counts. Divide them by the number of tries.": counts,
            "`p` keeps only the last outcome, and this world is random.": last_p,
            "`p` counts each next state once, however often it came.": (p > 0) / 2,
            "`p` is divided by the visits to the state. Divide by the tries of the action there.": (
                counts / tries.sum(axis=1)[:, None, None]
            ),
        },
    )
    if np.isnan(their_r.numbers(shape, *arguments)).any():
        raise Wrong("`r` holds NaN. Leave the entry of an untried pair at 0.")
    their_r.expect(
        Case(arguments, r),
        {
            "`r` holds the sum of the rewards, and not their mean.": r * tries,
            "`r` keeps only the last reward, and this world is random.": last_r,
        },
    )


def check_expected_update(answer: Answer, rng: np.random.Generator) -> None:
    gamma, best, wanted = rng.uniform(0.5, 0.8), rng.uniform(-9, -3, 4), rng.uniform(-1, -0.5)
    gaps = rng.permuted(rng.uniform(0.5, 2, (4, 3)) * [0, 1, 1], axis=1)
    q, next_states = best[:, None] - gaps, rng.permutation(4)
    state = int(next_states[0])  # One outcome leads back here, where the best entry is updated.
    action = int(gaps[state].argmin())
    order, ends = [1, 0, 2, 1, 3, 1], np.array([False, False, True, False])
    noise, updated = rng.uniform([0, 8, 0, 0], [1, 9, 1, 1]), q.copy()  # Outcome 1 stands out.
    updated[state, action] = wanted

    def case(later: Floats = gamma * best[next_states] * ~ends, counted: list[int] = order) -> Case:
        rewards = wanted + noise - noise[counted].mean() - later
        outcomes = [(float(rewards[k]), int(next_states[k]), bool(ends[k])) for k in order]
        return Case((q, state, action, outcomes, gamma), updated)

    summed = q.copy()
    summed[state, action] = wanted * len(order)
    answer.expect(
        case(),
        {
            mistakes.LOST_DISCOUNT: case(best[next_states] * ~ends),
            mistakes.FIXED_DISCOUNT: case(0.9 * best[next_states] * ~ends),
            mistakes.VALUE_AFTER_TERMINATION: case(gamma * best[next_states]),
            "It averages the next actions' values. Q-learning's target takes the greatest.": case(
                gamma * q[next_states].mean(axis=1) * ~ends
            ),
            "It uses only the last outcome.": case(counted=order[-1:]),
            "It counts a repeated outcome once. A common outcome should count for more.": case(
                counted=[0, 1, 2, 3]
            ),
            "It adds the targets up, and should take their mean.": summed,
        },
    )


def check_puct_action(answer: Answer, rng: np.random.Generator) -> None:
    """Nodes with close or tied scores. A mistake is named only if it explains every choice."""
    shape = 300, 4
    gaps = rng.permuted(10 ** rng.uniform(-3, 0, shape) * [0, 1, 1, 1], axis=1)
    gaps[::5, 0] = 0
    scale = 10 ** rng.uniform(-1.5, 0.5, (len(gaps), 1))  # So that `c` is on both sides of 1.
    scores, bonuses = -scale * gaps, scale * rng.uniform(0.3, 1, shape)
    counts = rng.integers(0, 5, shape)
    counts[:, 0] += 2
    means, pulls = scores - bonuses, bonuses * (1 + counts)
    advice, visits = pulls / pulls.sum(axis=1, keepdims=True), counts.sum(axis=1, keepdims=True)
    c = pulls.sum(axis=1, keepdims=True) / visits**0.5
    nodes = list(zip(counts, means, advice, c[:, 0], strict=True))
    choices = np.array([answer.numbers((), *node) for node in nodes])
    if not np.isin(choices, range(shape[1])).all():
        raise Wrong("It should return the number of an action, and not its score.")

    def misses(by: Floats) -> NDArray[np.intp]:
        return np.flatnonzero(by[range(len(by)), choices.astype(int)] < by.max(axis=1) - 1e-9)

    if misses(scores).size == 0:
        return
    usual = {
        "It is greedy: the bonus is missing.": means,
        "It takes the greatest bonus, and ignores the means.": bonuses,
        "It ignores the advice.": means + bonuses / advice,
        "It ignores `c`.": means + bonuses / c,
        "It takes the logarithm of the visits, as UCB does. This rule has none.": (
            means + bonuses * np.sqrt(np.log(visits) / visits)
        ),
        "It divides by the count, and should divide by 1 + the count.": (
            np.where(counts == 0, np.inf, means + pulls / counts.clip(1))
        ),
    }
    first = misses(scores)[0]
    lines = [message for message, by in usual.items() if misses(by).size == 0][:1]
    lines.append(f"It chose action {choices[first]:.0f}, and {scores[first].argmax()} is better.")
    raise Wrong("\n".join([*lines, *answer.listed(nodes[first])]))
