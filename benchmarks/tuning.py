"""Tune the width of each bandit baseline on `standard-v0`, with ten seeds from 10,000."""

import rankedpatrol
from rankedpatrol_env.support.seeding import FIRST_TRAINING_SEED

RADII = (0, 0.06, 0.125, 0.25, 0.5, 1)
WIDTHS = {
    **dict.fromkeys(("ranked-cucb", "lizard", "naive-rank", "cucb", "kl-cucb"), ("radius", RADII)),
    "thompson": ("radius", (0.03, *RADII[1:])),
    "epsilon-greedy": ("epsilon", (0, 0.01, 0.03, 0.1, 0.2)),
}

if __name__ == "__main__":
    seeds = range(FIRST_TRAINING_SEED, FIRST_TRAINING_SEED + 10)
    for name, (option, values) in WIDTHS.items():
        tried = [f"{name}({option}={value})" for value in values]
        board = rankedpatrol.compare(tried, suite="standard-v0", seeds=seeds, jobs=-1).leaderboard
        print(board[["agent", "score"]].round(3).to_string(index=False, header=False), flush=True)
