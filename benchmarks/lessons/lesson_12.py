from itertools import pairwise

from benchmarks.lessons.intervals import ends


def claims(run):
    errors, scores, grid = run.errors, run.scores, run.grid
    rangers = {epsilon: grid.score(run.noisy_rule(run.env, epsilon)) for epsilon in (0, 0.5, 1)}
    optimal = grid.optimal_q(run.GAMMA)[run.start].max()
    return {
        "at 10 steps the heaviest episode has under a tenth": max(run.heaviest[10]) < 10,
        "at 40 it has over a third": ends(run.heaviest[40]).low > 100 / 3,
        "the ordinary error is over half of the return": (
            ends(abs(errors["Ordinary", 40])).low > abs(run.truths[40]) / 2
        ),
        "at 40 steps each method beats the one before": all(
            ends(abs(errors[first, 40]) - abs(errors[second, 40])).low > 0
            for first, second in pairwise(run.METHODS)
        ),
        "fitted Q evaluation is biased": all(ends(errors["Fitted", n]).low > 0 for n in (10, 40)),
        "the guess of 0 is worse than random actions": max(scores["Guess of 0", 0]) < 0,
        "pessimism lifts that above 0.9": ends(scores["Pessimistic", 0]).low > 0.9,
        "it beats the rangers who explore": all(
            ends(scores["Pessimistic", epsilon]).low > rangers[epsilon] for epsilon in (0.5, 1)
        ),
        "but not those who never do": ends(scores["Pessimistic", 0]).high < rangers[0],
        "on logs that explore, it promises more than any policy earns": all(
            ends(run.promised["Pessimistic", epsilon]).low > optimal for epsilon in (0.5, 1)
        ),
    }
