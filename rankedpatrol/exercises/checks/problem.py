"""Lesson 1. The environment and the oracle know the answers."""

import numpy as np

from rankedpatrol.exercises.answer import Answer, Case, Wrong, close, shown, which_mistake
from rankedpatrol.exercises.environments import Scripted
from rankedpatrol_env import Park, RankedPatrolEnv, solve
from rankedpatrol_env.arrays import Floats, Ints


def check_play_episode(answer: Answer, rng: np.random.Generator) -> None:
    for terminates in (False, True):
        steps = int(rng.integers(4, 9))
        totals, choices = rng.uniform(1, 20, steps), rng.permutation(steps + 1)
        states, rewards = rng.permutation(steps + 1), np.diff(totals, prepend=0)
        env = Scripted(states.tolist(), rewards.tolist(), steps + 1, terminates=terminates)
        result = answer.numbers((), env, choices.tolist().__getitem__)
        env.check_played_once()
        if env.actions != choices[states[:-1]].tolist():
            raise Wrong("Each action should be the policy's choice for the latest observation.")
        if not close(result, totals[-1]):
            usual = {
                "It leaves out the last step's reward.": totals[-2],
                "It returns the last reward, and not the sum of them all.": rewards[-1],
            }
            raise Wrong(
                which_mistake(result, usual)
                or f"It returned {shown(result)} for the rewards {shown(rewards)}."
            )


def random_park(rng: np.random.Generator, n_groups: int, n_locations: int) -> Park:
    curves = np.sort(rng.uniform(0.05, 0.95, (n_locations, 4)) * [0, 1, 1, 1])
    return Park(rng.dirichlet(np.ones(n_locations), n_groups), curves)


def played(park: Park, action: Ints) -> dict[str, Floats]:
    """The info of one round, with a budget that allows any patrol."""
    env = RankedPatrolEnv(park=park, budget=len(action))
    env.reset(seed=0)
    return env.step(action)[4]


def check_benefits(answer: Answer, rng: np.random.Generator) -> None:
    park, action = random_park(rng, 3, 5), rng.permutation([0, 1, 2, 2, 3])
    benefit = played(park, action)["benefit"]
    answer.expect(
        Case((park.density.copy(), np.array(park.detection), action), benefit),
        {
            "It ignores the action, and takes the chances at the greatest effort.": played(
                park, np.full(5, 3)
            )["benefit"],
            "It takes the mean over the locations. The shares already sum to 1.": benefit / 5,
            "It uses the level as if it were the chance. Look the chance up in `detection`.": (
                park.density @ action
            ),
        },
    )


def check_best_pair(answer: Answer, rng: np.random.Generator) -> None:
    for _ in range(60):
        efforts = np.append(0.0, np.sort(rng.choice(np.arange(1, 9), 4, replace=False)))
        values = rng.integers(-3, 6, (2, 5)) * (efforts > 0) + 0.0  # With ties, and with losses.
        budget = float(rng.integers(2, 12))
        best = solve(values, efforts, budget)
        arguments, result = (values, efforts, budget), answer.numbers((2,), values, efforts, budget)
        if not np.isin(result, range(5)).all():
            problem = "It should return two levels, which are positions in `efforts`."
        elif efforts[levels := result.astype(int)].sum() > budget:
            problem = "Its patrol is over the budget. Add up the efforts, and not the levels."
        elif values[[0, 1], levels].sum() < values[[0, 1], best].sum():
            problem = f"The levels {shown(best)} earn more, and fit the budget."
        else:
            continue
        raise Wrong("\n".join([problem, f"It returned {shown(result)}", *answer.listed(arguments)]))
