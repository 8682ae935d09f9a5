"""Lesson 7. The targets are drawn first, and the rewards are then set so that they come true."""

import numpy as np

from rankedpatrol.exercises import episodes, mistakes
from rankedpatrol.exercises.answer import Answer, Case, Wrong, close, shown, which_mistake
from rankedpatrol.exercises.environments import Scripted
from rankedpatrol_env.arrays import Floats

# The same three episodes, with a letter for each state. A capital marks a visit that counts.
FIRST_VISITS = "ABaCb BbAa CAcD"
LAST_VISITS = "abACB bBaA cACD"
N_STATES = 6  # The four letters, a terminal state, and a state that is never met.
ACTION_SHARES = (0.0, 0.3, 0.7)


def check_first_visit_values(answer: Answer, rng: np.random.Generator) -> None:
    gamma, values = rng.uniform(0.5, 0.8), np.zeros(N_STATES)
    *met, terminal, _ = rng.permutation(N_STATES).tolist()
    values[met] = rng.uniform(3, 9, len(met))
    state_of = dict(zip("abcd", met, strict=True))

    def case(visits: str = FIRST_VISITS, discount: float = gamma) -> Case:
        letters, noise = np.array(list(visits)), rng.normal(0, 1, len(visits))
        for letter in "ABCD":
            noise[letters == letter] -= noise[letters == letter].mean()
        played = []
        for word in visits.split():
            states = [state_of[letter] for letter in word.lower()]
            returns = np.append(values[states] + noise[: len(word)], 0)
            rewards = returns[:-1] - discount * returns[1:]
            played.append(([*states, terminal], rewards.tolist(), True))
            noise = noise[len(word) + 1 :]
        return Case((played, N_STATES, gamma), values)

    counts = np.zeros(N_STATES)
    counts[met] = [FIRST_VISITS.count(letter) for letter in "ABCD"]
    right = case()
    if np.isnan(answer.numbers((N_STATES,), *right.arguments)).any():
        raise Wrong("It returns NaN. A state with no returns to average should get 0.")
    answer.expect(
        right,
        {
            mistakes.LOST_DISCOUNT: case(discount=1),
            mistakes.FIXED_DISCOUNT: case(discount=0.9),
            mistakes.DISCOUNTED_REWARD: gamma * values,
            "It counts every visit, and not only an episode's first.": case(FIRST_VISITS.upper()),
            "It counts an episode's last visit, which a backward loop meets first.": (
                case(LAST_VISITS)
            ),
            "It divides by all the episodes. Count only those that visit the state.": (
                values * counts / len(FIRST_VISITS.split())
            ),
        },
    )


def check_td_zero(answer: Answer, rng: np.random.Generator) -> None:
    for terminates in (False, True):
        _try_targets(answer, rng, terminates)

    def learn(env: Scripted, gamma: float) -> Floats:
        return answer.numbers((1,), env, _policy(1, rng), np.zeros(1), 1.0, gamma, rng)

    if not episodes.updates_build_on_each_other(learn, len(ACTION_SHARES), rng):
        raise Wrong("Its targets use old values. Update the table after every step.")

    gamma, steps = rng.uniform(0.5, 0.8), 2_000
    states, policy = rng.integers(5, size=steps + 1), _policy(5, rng)
    env = Scripted(states.tolist(), [0.0] * steps, len(ACTION_SHARES), terminates=False)
    answer(env, policy, np.zeros(5), 0.5, gamma, rng)
    env.check_played_once()
    played = policy[states[:-1], env.actions]
    if played.min() == 0 or abs(np.mean(played == 0.7) - 0.7) > 0.07:  # 6.8 sd.
        raise Wrong("It does not follow the policy. Draw each action with `p=policy[state]`.")
    arguments = policy[:1], np.zeros(1), 0.5, gamma, rng
    episodes.try_two_episodes(lambda env: answer(env, *arguments), len(ACTION_SHARES))


def _policy(n_states: int, rng: np.random.Generator) -> Floats:
    return rng.permuted(np.tile(ACTION_SHARES, (n_states, 1)), axis=1)


def _try_targets(answer: Answer, rng: np.random.Generator, terminates: bool) -> None:
    """An episode that meets no state twice, so that each update can be read on its own."""
    alpha, gamma, steps = rng.uniform(0.2, 0.6), rng.uniform(0.5, 0.8), 5
    states, values = rng.permutation(steps + 1), rng.uniform(3, 9, steps + 1)
    rewards, met = rng.uniform(-3, -1, steps), values[states]
    env = Scripted(states.tolist(), rewards.tolist(), len(ACTION_SHARES), terminates=terminates)
    arguments = env, _policy(steps + 1, rng), values, alpha, gamma, rng
    change = (answer.numbers(values.shape, *arguments) - values)[states]
    env.check_played_once()
    if change[0] and not change[1:].any():
        raise Wrong(mistakes.STAYS_IN_FIRST_STATE)
    if not close(change[-1], 0):
        raise Wrong("It changes the value of the last state. Update the state that a step leaves.")
    later = met[:-1] + change[:-1] / alpha - rewards  # What each target added to its reward.
    if not close(later[:-1] / gamma, met[1:-1]):
        usual = {
            mistakes.LOST_DISCOUNT: met[1:-1],
            mistakes.FIXED_DISCOUNT: 0.9 * met[1:-1],
            "Its target looks at the state that it left, and not at the next one.": (
                gamma * met[:-2]
            ),
            "It adds alpha times the target. It should add alpha times the target's distance from "
            "the old value.": gamma * met[1:-1] + met[:-2],
        }
        raise Wrong(
            which_mistake(later[:-1], usual)
            or f"With alpha = {alpha:.3f} and gamma = {gamma:.3f}, its first step earned "
            f"{rewards[0]:.3f}, between states with the values {shown(met[:2])}. It moved the "
            f"first towards {rewards[0] + later[0]:.3f}, which is not the target of TD(0)."
        )
    episodes.try_last_target(later[-1] / gamma, met[-1], terminates)


def check_lambda_returns(answer: Answer, rng: np.random.Generator) -> None:
    for terminated in (False, True):
        _try_lambda_returns(answer, rng, terminated)


def _try_lambda_returns(answer: Answer, rng: np.random.Generator, terminated: bool) -> None:
    """A target's distance from its state's value is a decaying sum of the errors of TD(0)."""
    gamma, trace_decay = rng.uniform(0.5, 0.8), rng.uniform(0.6, 0.85)
    values, targets = rng.uniform(3, 9, 4), rng.uniform(-3, 3, 5)
    states = rng.permutation(4)[[0, 1, 0, 2, 1, 3]]
    kept = values[states[-1]]
    end = 0 if terminated else kept

    def case(
        discount: float = gamma, decay: float = trace_decay, last: float = end, beyond: float = 0
    ) -> Case:
        met = np.append(values[states[:-1]], last)
        distances = np.append(targets - met[:-1], beyond)
        errors = distances[:-1] - discount * decay * distances[1:]
        rewards = errors + met[:-1] - discount * met[1:]
        episode = states.tolist(), rewards.tolist(), terminated
        return Case((values, episode, gamma, trace_decay), targets)

    ending = mistakes.VALUE_AFTER_TERMINATION if terminated else mistakes.TRUNCATION_AS_TERMINATION
    answer.expect(
        case(),
        {
            mistakes.LOST_DISCOUNT: case(discount=1),
            mistakes.FIXED_DISCOUNT: case(discount=0.9),
            ending: case(last=kept - end),
            "Its last target is not that of TD(0): it counts the last state's value in part.": (
                case(last=kept, beyond=-kept)
            ),
            "It swaps `trace_decay` and 1 - `trace_decay`.": case(decay=1 - trace_decay),
            "Those are the targets of TD(0). Each should hold the next target too.": case(decay=0),
            "Its targets are in reverse order.": targets[::-1],
        },
    )
