"""Lesson 10. SARSA's targets are read back from the weights, and Double DQN's are drawn first."""

import numpy as np

from rankedpatrol.exercises import episodes, mistakes
from rankedpatrol.exercises.answer import Answer, Case, Wrong, close, shown, which_mistake
from rankedpatrol.exercises.environments import Scripted
from rankedpatrol_env.arrays import Bools, Floats

N_ACTIONS = 4


def check_semi_gradient_sarsa(answer: Answer, rng: np.random.Generator) -> None:
    for terminates in (False, True):
        _try_targets(answer, rng, terminates)

    features = np.eye(2).__getitem__

    def learn(env: Scripted, gamma: float) -> Floats:
        return answer.numbers((2, 1), env, features, np.zeros((2, 1)), 1.0, 0.0, gamma, rng)[:1]

    if not episodes.updates_build_on_each_other(learn, 1, rng):
        raise Wrong("Its estimates use old weights. Compute them afresh after every update.")

    epsilon, gamma = rng.uniform(0.2, 0.35), rng.uniform(0.5, 0.8)
    states = rng.integers(2, size=2_001)
    env = Scripted(states.tolist(), [0] * 2_000, N_ACTIONS, terminates=False)
    w = np.array([[1.0, 0, 1, 0], [0, 1, 0, 1]])
    answer(env, features, w, 0.0, epsilon, gamma, rng)
    episodes.try_exploring(1 - w[states[:-1], env.actions].mean(), epsilon)
    episodes.try_two_episodes(lambda env: answer(env, features, w, 0.0, 1.0, gamma, rng), N_ACTIONS)


def _try_targets(answer: Answer, rng: np.random.Generator, terminates: bool) -> None:
    """States with orthogonal features, so that no update changes another state's estimate."""
    alpha, gamma, steps = rng.uniform(0.2, 0.6), rng.uniform(0.5, 0.8), 40
    x = np.linalg.qr(rng.normal(size=(steps + 2, steps + 2)))[0]  # The last row is no state's.
    x *= rng.uniform(0.5, 0.9, (steps + 2, 1))
    q, rewards = rng.uniform(3, 9, (steps + 2, N_ACTIONS)), rng.uniform(-3, -1, steps)
    # The last state's action is never played, so all its actions get the same value.
    q[steps] = q[steps, 0]
    env = Scripted(range(steps + 1), rewards.tolist(), N_ACTIONS, terminates=terminates)
    w = np.linalg.solve(x, q)
    change = answer.numbers(w.shape, env, x.copy().__getitem__, w, alpha, 1.0, gamma, rng) - w
    env.check_played_once()
    along, played = np.linalg.solve(x.T, change), (np.arange(steps), env.actions)
    if not close(along[-1], 0):
        raise Wrong("Its update does not follow the gradient, which is the vector of features.")
    if not close(along[steps], 0):
        raise Wrong("It follows the next state's features. A semi-gradient holds the target fixed.")
    if close(along[1:], 0) and not close(along[0], 0):
        raise Wrong(mistakes.STAYS_IN_FIRST_STATE)
    later = q[played] + along[played] / alpha - rewards  # What each target added to its reward.
    along[played] = 0
    if not close(along, 0):
        raise Wrong("It changes the weights of actions that it did not play.")

    next_rows, taken = q[1:steps], q[played][1:]
    if not close(later[:-1] / gamma, taken):
        usual = {
            mistakes.LOST_DISCOUNT: taken,
            mistakes.FIXED_DISCOUNT: 0.9 * taken,
            "That is Q-learning's target. SARSA's uses the next action that is taken.": (
                gamma * next_rows.max(axis=1)
            ),
        }
        message = which_mistake(later[:-1], usual)
        if not message and np.isclose(later[:-1, None] / gamma, next_rows).any(axis=1).all():
            message = "The next action in its target is not the one that it then plays."
        raise Wrong(
            message
            or f"With gamma = {gamma:.3f}, its first step earned {rewards[0]:.3f}, and the next "
            f"action was worth {shown(taken[0])}. Its update implies a target of "
            f"{rewards[0] + later[0]:.3f}, which is not SARSA's."
        )
    episodes.try_last_target(later[-1], gamma * q[steps, 0], terminates)


def check_double_dqn_targets(answer: Answer, rng: np.random.Generator) -> None:
    gamma, targets = rng.uniform(0.5, 0.8), rng.uniform(-9, -1, 6)
    terminated, truncated = rng.permutation([[0, 0]] * 3 + [[0, 1], [1, 0], [1, 1]]).T.astype(bool)
    # Network k likes action k best, and the other network values that action at `judged[k]`.
    liked, judged = rng.uniform(-3, -1, (2, 6)), rng.uniform(-7, -5, (2, 6))
    q = rng.uniform(-5, -3, (2, 6, N_ACTIONS))
    q[[0, 1], :, [0, 1]], q[[1, 0], :, [0, 1]] = liked, judged
    q = np.take_along_axis(q, rng.random((1, 6, N_ACTIONS)).argsort(), axis=2)

    def case(later: Floats = gamma * judged[0], ends: Bools = terminated) -> Case:
        rewards = np.where(ends, targets, targets - later)
        return Case((rewards, q[0], q[1], terminated, truncated, gamma), targets)

    answer.expect(
        case(),
        {
            mistakes.LOST_DISCOUNT: case(judged[0]),
            mistakes.FIXED_DISCOUNT: case(0.9 * judged[0]),
            mistakes.TRUNCATION_AS_TERMINATION: case(ends=terminated | truncated),
            mistakes.VALUE_AFTER_TERMINATION: case(ends=np.zeros(6, bool)),
            "That is plain DQN: the target network picks the next action too.": case(
                gamma * liked[1]
            ),
            "It does not use the target network, which should value the next action.": case(
                gamma * liked[0]
            ),
            "The roles are swapped. The network that is learning picks the next action.": case(
                gamma * judged[1]
            ),
        },
    )
