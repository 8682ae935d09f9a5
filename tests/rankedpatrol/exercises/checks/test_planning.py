import math

import numpy as np
import pytest

COUNT = "counts[state, action, next_state] += 1"
COUNT_MODEL = [
    ("holds counts", "counts / tries[:, :, None]", "counts"),
    ("only the last outcome", COUNT, f"counts[state, action] = 0; {COUNT}"),
    ("each next state once", "+= 1", "= 1"),
    ("visits to the state", "tries[:, :, None]", "counts.sum(axis=(1, 2), keepdims=True)"),
    ("`p` holds NaN", "np.maximum(counts.sum(axis=2), 1)", "counts.sum(axis=2)"),
    ("`r` holds NaN", "sums / tries", "sums / counts.sum(axis=2)"),
    ("sum of the rewards", "sums / tries", "sums"),
    ("only the last reward", "+= reward", "= reward * counts[state, action].sum()"),
    ("2 things", ", sums / tries", ""),
]
EXPECTED_UPDATE = [
    ("discount is lost", "gamma * ", ""),
    ("discount of 0.9", "gamma * ", "0.9 * "),
    ("value of a terminal state", "reward if terminated else ", ""),
    ("takes the greatest", ".max()", ".mean()"),
    ("only the last outcome", "np.mean(targets)", "targets[-1]"),
    ("repeated outcome once", "in outcomes", "in set(outcomes)"),
    ("adds the targets up", "np.mean", "sum"),
    ("It returned", "    targets = ", "    q[state, action] = 0\n    targets = "),
    ("should be an array", "return q", "return q[state, action]"),
]
PUCT = [
    ("greedy", "means + bonuses", "means"),
    ("ignores the means", "means + bonuses", "bonuses"),
    ("ignores the advice", "advice * ", ""),
    ("ignores `c`", "c * ", ""),
    ("logarithm", "counts.sum()", "np.log(counts.sum())"),
    ("1 + the count", "(1 + counts)", "counts"),
    ("not its score", "np.argmax", "np.max"),
    ("is better", "np.argmax", "np.argmin"),
    ("is better", "counts.sum()", "counts.sum() + 1"),
]


@pytest.mark.parametrize(("words", "old", "new"), COUNT_MODEL)
def test_a_mistake_in_count_model_is_named(rejects, words, old, new):
    rejects(9, "count_model", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), EXPECTED_UPDATE)
def test_a_mistake_in_expected_update_is_named(rejects, words, old, new):
    rejects(9, "expected_update", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), PUCT)
def test_a_mistake_in_puct_action_is_named(rejects, words, old, new):
    rejects(9, "puct_action", words, (old, new))


def test_running_means_copies_and_other_tie_breaking_are_right(accepts):
    def count_model(steps, n_states, n_actions):
        p = np.zeros((n_states, n_actions, n_states), np.float32)
        r, tries = np.zeros((2, n_states, n_actions))
        for s, a, reward, after in steps:
            tries[s, a] += 1
            p[s, a] += (np.eye(n_states)[after] - p[s, a]) / tries[s, a]
            r[s, a] += (reward - r[s, a]) / tries[s, a]
        return [p, r.tolist()]

    def expected_update(q, state, action, outcomes, gamma):
        rewards, after, ends = map(np.array, zip(*outcomes, strict=True))
        table = q.tolist()
        table[state][action] = rewards.mean() + gamma * np.mean(q.max(axis=1)[after] * ~ends)
        return table

    def puct_action(counts, means, advice, c):
        def score(a):
            return round(means[a] + advice[a] / (counts[a] + 1) * math.sqrt(sum(counts)) * c, 9)

        return max(reversed(range(len(counts))), key=score)

    for function in (count_model, expected_update, puct_action):
        accepts(function)
