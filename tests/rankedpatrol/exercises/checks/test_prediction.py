import numpy as np
import pytest

IS_FIRST = "states[t] not in states[:t]"
FIRST_VISIT = [
    ("counts every visit", IS_FIRST, "True"),
    ("last visit", IS_FIRST, "states[t] not in states[t + 1 :]"),
    ("discount is lost", "gamma * ", ""),
    ("discount of 0.9", "gamma * ", "0.9 * "),
    ("first reward too", "rewards[t] + gamma * total", "gamma * (rewards[t] + total)"),
    ("all the episodes", "np.maximum(counts, 1)", "len(episodes)"),
    ("NaN", "np.maximum(counts, 1)", "counts"),
    ("It returned", " / np.maximum(counts, 1)", ""),
]
STEP = "next_state, reward, terminated, truncated, _ = env.step(action)"
CHOICE = "rng.choice(policy.shape[1], p=policy[state])"
TD_ZERO = [
    ("discount is lost", "gamma * ", ""),
    ("discount of 0.9", "gamma * ", "0.9 * "),
    ("state that it left", "values[next_state]", "values[state]"),
    ("truncation for termination", "if terminated else", "if terminated or truncated else"),
    ("value of a terminal state", "reward if terminated else ", ""),
    ("old Gym's four values", STEP, "next_state, reward, done, _ = env.step(action)"),
    ("`reset` returns two", "state, _ = env.reset()", "state = env.reset()"),
    ("after the episode was truncated", "terminated or truncated", "terminated"),
    ("one whole episode", "terminated or truncated", "True"),
    ("alpha times the target.", "(target - values[state])", "target"),
    ("not the target of TD(0)", "alpha * ", ""),
    ("value of the last state", "values[state] +=", "values[next_state] +="),
    ("missing or wrong", "+= alpha", "+= (not truncated) * alpha"),
    ("only the first state", "state, done = next_state,", "_, done = next_state,"),
    ("the same seed each time", "env.reset()", "env.reset(seed=0)"),
    (
        "same actions in every episode",
        "done = False",
        "done, rng = False, np.random.default_rng(0)",
    ),
    ("follow the policy", CHOICE, "policy[state].argmax()"),
    ("follow the policy", CHOICE, "rng.integers(3)"),
]
LAST = "0.0 if terminated else values[states[-1]]"
LAMBDA_RETURNS = [
    ("discount is lost", "gamma * ", ""),
    ("discount of 0.9", "gamma * ", "0.9 * "),
    ("truncation for termination", LAST, "0.0"),
    ("value of a terminal state", LAST, "values[states[-1]]"),
    ("in part", LAST, "(1 - trace_decay) * values[states[-1]]"),
    ("swaps", "    targets = ", "    trace_decay = 1 - trace_decay\n    targets = "),
    ("targets of TD(0)", "trace_decay * targets[t]", "trace_decay * values[states[t]]"),
    ("reverse order", "return targets", "return targets[::-1]"),
]


@pytest.mark.parametrize(("words", "old", "new"), FIRST_VISIT)
def test_a_mistake_in_first_visit_values_is_named(rejects, words, old, new):
    rejects(7, "first_visit_values", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), TD_ZERO)
def test_a_mistake_in_td_zero_is_named(rejects, words, old, new):
    rejects(7, "td_zero", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), LAMBDA_RETURNS)
def test_a_mistake_in_lambda_returns_is_named(rejects, words, old, new):
    rejects(7, "lambda_returns", words, (old, new))


def test_targets_from_a_stale_table_are_wrong(rejects):
    stale = ("done = False", "done, old = False, values.copy()"), ("values[next", "old[next")
    rejects(7, "td_zero", "old values", *stale)


def test_forward_sums_and_other_draws_are_right(accepts):
    def first_visit_values(episodes, n_states, gamma):
        returns = [[] for _ in range(n_states)]
        for states, rewards, _ in episodes:
            for state in set(states[:-1]):
                later = rewards[states.index(state) :]
                returns[state].append(sum(gamma**k * reward for k, reward in enumerate(later)))
        return [sum(found) / len(found) if found else 0 for found in returns]

    def td_zero(env, policy, values, alpha, gamma, rng):
        table, state, flags = list(values), env.reset()[0], [False, False]
        while not any(flags):
            after, reward, *flags, _ = env.step(rng.multinomial(1, policy[state]).argmax())
            target = reward + (1 - flags[0]) * gamma * table[after]
            table[state], state = (1 - alpha) * table[state] + alpha * target, after
        return table

    def lambda_returns(values, episode, gamma, trace_decay):
        """The book's definition: a weighted mean of the n-step returns."""
        states, rewards, terminated = episode
        met, targets = values[states], []
        met[-1] *= not terminated
        for t in range(len(rewards)):
            k = np.arange(len(rewards) - t)
            n_step = np.cumsum(gamma**k * rewards[t:]) + gamma ** (k + 1) * met[t + 1 :]
            weights = trace_decay**k
            weights[:-1] *= 1 - trace_decay
            targets.append(weights @ n_step)
        return targets

    for function in (first_visit_values, td_zero, lambda_returns):
        accepts(function)
