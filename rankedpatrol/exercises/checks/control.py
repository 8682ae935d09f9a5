"""Lesson 8. Each check reads the student's target back from the change in the table."""

from typing import NamedTuple

import numpy as np

from rankedpatrol.exercises import episodes, mistakes
from rankedpatrol.exercises.answer import Answer, Wrong, close, shown, which_mistake
from rankedpatrol.exercises.environments import Scripted
from rankedpatrol_env.arrays import Floats

N_ACTIONS = 4


def check_q_learning(answer: Answer, rng: np.random.Generator) -> None:
    for terminates in (False, True):
        _try_targets(answer, rng, terminates)

    def learn(env: Scripted, gamma: float) -> Floats:
        return answer.numbers((1, 1), env, np.zeros((1, 1)), 1.0, 0.0, gamma, rng)

    if not episodes.updates_build_on_each_other(learn, 1, rng):
        raise Wrong("Its targets use old values. Update the table after every step.")

    epsilon, gamma, steps = rng.uniform(0.2, 0.35), rng.uniform(0.5, 0.8), 2_000
    q, env = _table(np.zeros(steps + 1), rng), _corridor(np.zeros(steps), rng, False)
    answer(env, q, 0.0, epsilon, gamma, rng)
    episodes.try_exploring(float(np.mean(q[env.states[:-1], env.actions] < 0)), epsilon)
    episodes.try_two_episodes(lambda env: answer(env, q[:1], 0.0, 1.0, gamma, rng), N_ACTIONS)


def _table(best: Floats, rng: np.random.Generator) -> Floats:
    """Action values with those maxima. In each state, two of the four actions tie for best."""
    gaps = rng.uniform(0.5, 2, (len(best), N_ACTIONS)) * [0, 0, 1, 1]
    return np.asarray(best[:, None] - rng.permuted(gaps, axis=1))


def _corridor(rewards: Floats, rng: np.random.Generator, terminates: bool) -> Scripted:
    states = rng.permutation(len(rewards) + 1).tolist()
    return Scripted(states, rewards.tolist(), N_ACTIONS, terminates=terminates)


def _try_targets(answer: Answer, rng: np.random.Generator, terminates: bool) -> None:
    """An episode that meets no state twice, so that each update can be read on its own."""
    alpha, gamma, steps = rng.uniform(0.2, 0.6), rng.uniform(0.5, 0.8), 60
    best, rewards = rng.uniform(-9, -3, steps + 1), rng.uniform(-3, -1, steps)
    q, env = _table(best, rng), _corridor(rewards, rng, terminates)
    change = answer.numbers(q.shape, env, q, alpha, 1.0, gamma, rng) - q
    env.check_played_once()
    states = list(env.states)
    played = states[:-1], env.actions
    later = q[played] + change[played] / alpha - rewards  # What each target added to its reward.
    if np.flatnonzero(change.any(axis=1)).tolist() == states[:1]:
        raise Wrong(mistakes.STAYS_IN_FIRST_STATE)
    change[played] = 0
    if not close(change, 0):
        raise Wrong("It changes entries other than those of the states and actions that it played.")

    next_rows, next_best = q[states[1:-1]], best[states[1:-1]]
    if not close(later[:-1] / gamma, next_best):
        if np.isclose(later[:-1, None] / gamma, next_rows).any(axis=1).all():
            raise Wrong(mistakes.SARSA_TARGET)
        usual = {
            mistakes.LOST_DISCOUNT: next_best,
            mistakes.FIXED_DISCOUNT: 0.9 * next_best,
            "It averages the next actions' values, as Expected SARSA does. Take the greatest.": (
                gamma * next_rows.mean(axis=1)
            ),
            "It takes the number of the best action for its value: `argmax` in place of `max`.": (
                gamma * next_rows.argmax(axis=1)
            ),
            "Its target looks at the state that it left, and not at the next one.": (
                gamma * best[states[:-2]]
            ),
            "It adds alpha times the target. It should add alpha times the target's distance from "
            "the old value.": gamma * next_best + q[played][:-1],
        }
        raise Wrong(
            which_mistake(later[:-1], usual)
            or f"With alpha = {alpha:.3f} and gamma = {gamma:.3f}, its first step earned "
            f"{rewards[0]:.3f} and led to a state with the values {shown(next_rows[0])}. It moved "
            f"the entry towards {rewards[0] + later[0]:.3f}, which is not Q-learning's target."
        )
    episodes.try_last_target(later[-1], gamma * best[states[-1]], terminates)


class _Update(NamedTuple):
    """What one call of Double Q-learning did.

    `judged` and `liked` each hold two values: the updated table's, and then the other table's.
    """

    table: int  # The one that it updated: 0 or 1.
    later: float  # What its target added to the reward.
    judged: Floats  # The value of each table's best next action, in the other table.
    liked: Floats  # The value of that action in the table itself.


def check_double_q_learning(answer: Answer, rng: np.random.Generator) -> None:
    alpha, gamma = rng.uniform(0.1, 0.2), rng.uniform(0.5, 0.8)
    updates = [_double_update(answer, rng, alpha, gamma, (False, False)) for _ in range(400)]
    tables, later, judged, liked = map(np.array, zip(*updates, strict=True))
    if not close(later / gamma, judged[:, 0]):
        usual = {
            mistakes.LOST_DISCOUNT: judged[:, 0],
            mistakes.FIXED_DISCOUNT: 0.9 * judged[:, 0],
            "That is plain Q-learning: one table both picks the next action and values it.": (
                gamma * liked[:, 0]
            ),
            "The other table picks the next action too. It should only value it.": (
                gamma * liked[:, 1]
            ),
            "The roles are swapped. The table that is updated picks the next action.": (
                gamma * judged[:, 1]
            ),
        }
        worst = abs(later / gamma - judged[:, 0]).argmax()
        raise Wrong(
            which_mistake(later, usual)
            or f"In one step, the other table valued the updated table's best action in the next "
            f"state at {judged[worst, 0]:.3f}, and gamma was {gamma:.3f}. Its update implies a "
            f"target of the reward plus {later[worst]:.3f}."
        )
    for flags in [(False, True), (True, False)]:
        last = _double_update(answer, rng, alpha, gamma, flags)
        episodes.try_last_target(last.later, gamma * last.judged[0], flags[0])
    if abs(tables.mean() - 0.5) > 0.14:  # 5.6 sd.
        raise Wrong(
            f"It updates the same table in {max(tables.mean(), 1 - tables.mean()):.0%} of the "
            "steps. Toss a fair coin with `rng`."
        )


def _double_update(
    answer: Answer, rng: np.random.Generator, alpha: float, gamma: float, flags: tuple[bool, bool]
) -> _Update:
    """One step from state 0 to state 1, where the two tables have different best actions."""
    judged, liked, reward = rng.uniform(-7, -5, 2), rng.uniform(-3, -1, 2), rng.uniform(-3, -1)
    tables = rng.uniform(-5, -3, (2, 2, N_ACTIONS))
    tables[[0, 1], 1, [0, 1]], tables[[1, 0], 1, [0, 1]] = liked, judged
    tables, action = tables[..., rng.permutation(N_ACTIONS)], int(rng.integers(N_ACTIONS))
    result = answer.numbers(
        tables.shape, *tables, (0, action, reward, 1, *flags), alpha, gamma, rng
    )
    if close(result[::-1, 1], tables[:, 1]):
        raise Wrong("It returns the tables in the wrong order. Return `q1, q2`.")
    changed = np.argwhere(~(abs(result - tables) < 1e-12)).tolist()
    if changed not in ([[0, 0, action]], [[1, 0, action]]):
        raise Wrong("It should change one entry of one table: that of the state and action.")
    k = changed[0][0]
    old, new = tables[k, 0, action], result[k, 0, action]
    return _Update(k, old + (new - old) / alpha - reward, judged[[k, 1 - k]], liked[[k, 1 - k]])
