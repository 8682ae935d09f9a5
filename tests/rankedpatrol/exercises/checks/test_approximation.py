import numpy as np
import pytest

NEXT = "next_x @ w[:, next_action]"
UPDATE = "(target - x @ w[:, action]) * x"
STEP = "obs, reward, terminated, truncated, _ = env.step(action)"
SARSA = [
    ("Q-learning's target", NEXT, "(next_x @ w).max()"),
    ("not the one that it then plays", "= next_x, next_action,", "= next_x, choose(next_x),"),
    ("discount is lost", "gamma * ", ""),
    ("discount of 0.9", "gamma * ", "0.9 * "),
    ("truncation for termination", "if terminated else", "if terminated or truncated else"),
    ("value of a terminal state", "reward if terminated else ", ""),
    ("old Gym's four values", STEP, "obs, reward, done, _ = env.step(action)"),
    ("does not follow the gradient", UPDATE, "(target - x @ w[:, action])"),
    ("holds the target fixed", UPDATE, "(target - x @ w[:, action]) * (x - gamma * next_x)"),
    ("did not play", "w[:, action] +=", "w.T[:] +="),
    ("not SARSA's", "alpha * ", ""),
    ("only the first state", "= next_x, next_action,", "= x, next_action,"),
    ("the same seed each time", "env.reset()", "env.reset(seed=0)"),
    ("should miss the best actions", "< epsilon", "< 1"),
]
LATER = "next_q_target[np.arange"
DOUBLE = [
    ("plain DQN", "next_q.argmax", "next_q_target.argmax"),
    ("does not use the target network", LATER, "next_q[np.arange"),
    ("roles are swapped", "next_q, next_q_target,", "next_q_target, next_q,"),
    ("discount is lost", "gamma * ", ""),
    ("truncation for termination", "where(terminated", "where(terminated | truncated"),
    ("value of a terminal state", "np.where(terminated, 0, later)", "later"),
]


@pytest.mark.parametrize(("words", "old", "new"), SARSA)
def test_a_mistake_in_semi_gradient_sarsa_is_named(rejects, words, old, new):
    rejects(10, "semi_gradient_sarsa", words, (old, new))


@pytest.mark.parametrize(("words", "old", "new"), DOUBLE)
def test_a_mistake_in_double_dqn_is_named(rejects, words, old, new):
    rejects(10, "double_dqn_targets", words, (old, new))


def test_estimates_from_stale_weights_are_wrong(rejects):
    stale = ("    x = features(env", "    old = w.copy()\n    x = features(env"), ("@ w[", "@ old[")
    rejects(10, "semi_gradient_sarsa", "old weights", *stale)


def test_the_books_order_of_steps_and_a_plain_loop_are_right(accepts):
    def semi_gradient_sarsa(env, features, w, alpha, epsilon, gamma, rng):
        def choose(obs):
            q = features(obs) @ w
            best = q == q.max()
            return rng.choice(len(q), p=epsilon / len(q) + (1 - epsilon) * best / best.sum())

        obs, _ = env.reset()
        action = choose(obs)
        while True:
            after, target, terminated, truncated, _ = env.step(action)
            then = None if terminated else choose(after)
            target += 0 if terminated else gamma * (features(after) @ w)[then]
            gradient = np.outer(features(obs), np.eye(w.shape[1])[action])
            w = w + alpha * (target - (gradient * w).sum()) * gradient
            if terminated or truncated:
                return w
            obs, action = after, then

    def double_dqn_targets(rewards, next_q, next_q_target, terminated, truncated, gamma):
        rows = zip(rewards, next_q, next_q_target, terminated, strict=True)
        return [r + (not end) * gamma * old[np.argsort(q)[-1]] for r, q, old, end in rows]

    accepts(semi_gradient_sarsa)
    accepts(double_dqn_targets)
