import numpy as np
import pytest

BEST = "q[next_state].max()"
STEP = "next_state, reward, terminated, truncated, _ = env.step(action)"
CHOICE = "lesson.epsilon_greedy(q, state, epsilon, rng)"
Q_LEARNING = [
    ("SARSA's target", BEST, "q[next_state, lesson.epsilon_greedy(q, next_state, epsilon, rng)]"),
    ("Expected SARSA", BEST, "q[next_state].mean()"),
    ("`argmax` in place", BEST, "q[next_state].argmax()"),
    ("state that it left", BEST, "q[state].max()"),
    ("discount is lost", "gamma * ", ""),
    ("discount of 0.9", "gamma * ", "0.9 * "),
    ("truncation for termination", "if terminated else", "if terminated or truncated else"),
    ("value of a terminal state", "reward if terminated else ", ""),
    ("old Gym's four values", STEP, "next_state, reward, done, _ = env.step(action)"),
    ("`reset` returns two", "state, _ = env.reset()", "state = env.reset()"),
    ("after the episode was truncated", "terminated or truncated", "terminated"),
    ("after the episode was terminated", "terminated or truncated", "truncated"),
    ("one whole episode", "terminated or truncated", "True"),
    ("alpha times the target.", "(target - q[state, action])", "target"),
    ("not Q-learning's target", "alpha * ", ""),
    ("other than those", "q[state, action] +=", "q[state] +="),
    ("should miss the best actions", CHOICE, "q[state].argmax()"),
    ("should miss the best actions", "state, epsilon, rng", "state, 1 - epsilon, rng"),
    ("gridworld's five", CHOICE, "rng.integers(5)"),
    ("only the first state", "state, done = next_state,", "_, done = next_state,"),
    ("the same seed each time", "env.reset()", "env.reset(seed=0)"),
    (
        "same actions in every episode",
        "done = False",
        "done, rng = False, np.random.default_rng(0)",
    ),
    ("not Q-learning's target", BEST, "max(0, *q[next_state])"),
    ("missing or wrong", "+= alpha", "+= (not truncated) * alpha"),
    ("Add a `return`", "return q", "pass"),
]
DOUBLE = [
    ("plain Q-learning", "other[next_state, best]", "updated[next_state, best]"),
    ("picks the next action too", "updated[next_state].argmax()", "other[next_state].argmax()"),
    ("roles are swapped", "other[next_state, best]", "updated[next_state, other[1].argmax()]"),
    ("discount is lost", "gamma * ", ""),
    ("truncation for termination", "if terminated else", "if terminated or step[5] else"),
    ("value of a terminal state", "reward if terminated else ", ""),
    ("the same table", "rng.random() < 0.5", "True"),
    ("Toss a fair coin", "< 0.5", "< alpha"),
    ("wrong order", "return q1, q2", "return updated, other"),
    ("implies a target", "updated[next_state].argmax()", "updated[state].argmax()"),
    ("one entry of one table", "return q1, q2", "return updated, updated"),
]


@pytest.mark.parametrize(("words", "old", "new"), Q_LEARNING)
def test_a_mistake_in_q_learning_is_named(rejects, words, old, new):
    rejects(8, "q_learning", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), DOUBLE)
def test_a_mistake_in_double_q_learning_is_named(rejects, words, old, new):
    rejects(8, "double_q_learning", words, (old, new))


def test_targets_from_a_stale_table_are_wrong(rejects):
    stale = ("done = False", "done, old = False, q.copy()"), (BEST, "old[next_state].max()")
    rejects(8, "q_learning", "old values", *stale)


def test_other_draws_and_tie_breaking_are_right(accepts):
    def q_learning(env, q, alpha, epsilon, gamma, rng):
        table, first = q.tolist(), env.reset(seed=int(rng.integers(2**31)))
        state = first[0]
        while True:
            anything, best = env.action_space.sample(), max(table[state])
            ties = [action for action, value in enumerate(table[state]) if value == best]
            action = rng.choice(ties) if rng.uniform() > epsilon else anything
            after, reward, *flags, _ = env.step(action)
            target = reward + (1 - flags[0]) * gamma * max(table[after])
            table[state][action] = (1 - alpha) * table[state][action] + alpha * target
            if any(flags):
                return table
            state = after

    def double_q_learning(q1, q2, step, alpha, gamma, rng):
        tables, k = np.array([q1, q2]), rng.integers(2)
        later = tables[1 - k, step[3], np.argsort(tables[k, step[3]])[-1]] * (not step[4])
        tables[k][step[:2]] += alpha * (step[2] + gamma * later - tables[k][step[:2]])
        return tables

    accepts(q_learning)
    accepts(double_q_learning)
