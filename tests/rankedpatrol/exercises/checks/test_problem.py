import numpy as np
import pytest

from rankedpatrol_env import solve

STEP = "observation, reward, terminated, truncated, _ ="
FITS = " if efforts[j] + efforts[k] <= budget"
MISTAKES = [
    ("play_episode", "old Gym's four values", STEP, "observation, reward, terminated, _ ="),
    ("play_episode", "`reset` returns two", "observation, _ =", "observation ="),
    ("play_episode", "episode was truncated", "terminated or truncated", "terminated"),
    ("play_episode", "episode was terminated", "terminated or truncated", "truncated"),
    ("play_episode", "latest observation", STEP, "_, reward, terminated, truncated, _ ="),
    ("play_episode", "last reward, and not", "total +=", "total ="),
    ("play_episode", "last step's reward", "return total", "return total - reward"),
    ("play_episode", "before `reset`", "env.reset()", "0, {}"),
    ("benefits", "ignores the action", ", action]", ", -1]"),
    ("benefits", "takes the mean", "density @", "density / len(action) @"),
    ("benefits", "level as if", "detection[np.arange(len(action)), action]", "action"),
    ("benefits", "shape (3,)", "np.arange(len(action))", ":"),
    ("best_pair", "over the budget", FITS, ""),
    ("best_pair", "earn more", "<= budget", "< budget"),
    ("best_pair", "earn more", "max(pairs", "min(pairs"),
    ("best_pair", "positions in `efforts`", "return max(", "return 0.5 + np.zeros(2) + max("),
]


@pytest.mark.parametrize(("name", "words", "old", "new"), MISTAKES)
def test_a_mistake_is_named(rejects, name, words, old, new):
    rejects(1, name, words, (old, new))


def test_answers_that_are_written_otherwise_are_right(accepts):
    def play_episode(env, policy):
        steps = [env.step(policy(env.reset(seed=1)[0]))]
        while not any(steps[-1][2:4]):
            steps.append(env.step(np.int64(policy(steps[-1][0]))))
        return np.float32(sum(step[1] for step in steps))

    def benefits(density, detection, action):
        return [sum(row[i] * detection[i][j] for i, j in enumerate(action)) for row in density]

    def best_pair(values, efforts, budget):
        return solve(values[::-1], efforts, budget)[::-1]

    for function in (play_episode, benefits, best_pair):
        accepts(function)
