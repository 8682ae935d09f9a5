"""`python -m benchmarks.tuning [SUITE]` tunes each bandit's width, with ten seeds from 10,000.

The registry's tuned options are those of `standard-v0`, the default.
"""

import sys

import rankedpatrol
from rankedpatrol.experiments.suites import SUITES
from rankedpatrol_env.support.seeding import FIRST_TRAINING_SEED

RADII = (0, 0.06, 0.125, 0.25, 0.5, 1)
WIDTHS = {
    **dict.fromkeys(("ranked-cucb", "lizard", "naive-rank", "cucb", "kl-cucb"), ("radius", RADII)),
    "thompson": ("radius", (0.03, *RADII[1:])),
    "epsilon-greedy": ("epsilon", (0, 0.01, 0.03, 0.1, 0.2)),
}

if __name__ == "__main__":
    seeds = range(FIRST_TRAINING_SEED, FIRST_TRAINING_SEED + 10)
    [suite] = sys.argv[1:] or ["standard-v0"]
    tried = [f"{name}({option}={x})" for name, (option, values) in WIDTHS.items() for x in values]
    board = rankedpatrol.compare(tried, suite=suite, seeds=seeds, jobs=-1).leaderboard
    for name in WIDTHS:
        own = board.loc[
            board["agent"].str.startswith(f"{name}("), ["agent", SUITES[suite].headline]
        ]
        print(own.round(3).to_string(index=False, header=False))
