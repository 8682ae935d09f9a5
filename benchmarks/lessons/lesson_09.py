import numpy as np


def claims(run):
    def lowest(samples):
        return run.interval(samples)[1]

    final, losses = run.final, run.losses
    return {
        "Dyna-Q is well above Q-learning": lowest(final["Dyna-Q"] - final["Q-learning"]) > 0.1,
        "and well above the last outcome": lowest(final["Dyna-Q"] - final["Last outcome"]) > 0.1,
        "and well below 1": lowest(1 - final["Dyna-Q"]) > 0.1,
        "each tenfold increase lowers the loss": all(lowest(-np.diff(losses[:, 1:])) > 0),
        "over a tenth of a random action's loss is left": (
            lowest(losses[:, -1] - losses[:, 0] / 10) > 0
        ),
    }
