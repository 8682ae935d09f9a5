"""What the pretrained network reads about a location, and what its answer means.

Efforts are shares of the greatest effort, gathered into a few bands, and finds are measured
against the park as a whole. So one set of weights serves any locations, levels and unit.
Every function takes leading batch axes, and training and play call the same ones.
"""

import numpy as np

from rankedpatrol_env.arrays import Floats, Singles

EDGES = np.array([0, 0.1, 0.2, 0.3, 0.5, 0.7, 1.0])
N_BANDS = len(EDGES) - 1
_BEND = 0.3 - (EDGES[:-1] + EDGES[1:]) / 2
N_FEATURES = 3 * N_BANDS + 9
PSEUDO_FINDS = 2.0
REACH = 3.0
LONGEST_LOOK = 1_000  # Rounds. Training never sees more of them left.


class Bands:
    """The effort bands over one set of levels."""

    def __init__(self, effort_levels: Floats) -> None:
        shares = effort_levels / effort_levels[-1]
        self._member = 1.0 * (np.digitize(shares - 1e-9, EDGES)[:, None] == 1 + np.arange(N_BANDS))
        self._exposure = shares[:, None] * self._member
        self._covered = np.clip(shares - EDGES[:-1, None], 0, np.diff(EDGES)[:, None])

    def features(
        self, visits: Floats, finds: Floats, weights: Floats, load: float, rounds_left: int
    ) -> Singles:
        """(..., N, N_FEATURES). `load` is the budget as a share of full effort everywhere."""
        effort, found = visits @ self._exposure, finds @ self._member
        band_found, all_found = found.sum(-2, keepdims=True), found.sum(-1, keepdims=True)
        rate = (band_found.sum(-1, keepdims=True) + 1) / (effort.sum((-2, -1), keepdims=True) + 2)
        # Fit finds ≈ effort × the location's ratio × the band's rate, each in turn.
        band_rate = rate
        for fitted in range(3):
            expected = effort * band_rate
            all_expected = expected.sum(-1, keepdims=True)
            ratio = (all_found + PSEUDO_FINDS) / (all_expected + PSEUDO_FINDS)
            if fitted < 2:
                band_rate = (band_found + 10) / (
                    (effort * ratio).sum(-2, keepdims=True) + 10 / rate
                )
        # How much more the locations differ than luck alone would make them.
        surprise = ((all_found - all_expected) ** 2 - all_found) / (all_expected + 5) ** 2
        spread = np.sqrt(np.clip(surprise.mean(-2, keepdims=True), 0, 1))
        gain = np.maximum(weights[..., None], 0)
        worth = gain * ratio

        columns = [
            np.log(ratio),
            np.log(rate),
            2 / np.sqrt(1 + all_expected / PSEUDO_FINDS) - 1,
            2 * np.log((found + 3 * PSEUDO_FINDS * ratio) / (expected + 3 * PSEUDO_FINDS) / ratio),
            2 / np.sqrt(1 + expected / PSEUDO_FINDS) - 1,
            2 * np.log(band_rate / rate),
            np.log(0.1 + worth / (worth.mean(-2, keepdims=True) + 1e-12)),
            np.log(0.1 + 2 * (gain > 0).mean(-2, keepdims=True)),
            4 * spread - 1,
            2 / np.sqrt(1 + band_found.sum(-1, keepdims=True) / (4 * visits.shape[-2])) - 1,
            np.array([np.log(5 * np.clip(load, 0.02, 1))]),
            np.array([np.sqrt(np.clip(rounds_left, 0, LONGEST_LOOK)) / 10 - 1.5]),
        ]
        table = np.empty((*visits.shape[:-1], N_FEATURES), np.float32)
        first = 0
        for column in columns:
            table[..., first : first + column.shape[-1]] = column
            first += column.shape[-1]
        return np.clip(table, -4, 4, out=table)

    def index(self, features: Singles, answer: Singles) -> Floats:
        """(..., N, J) rising curves: a gentle bend at the location's own find rate, corrected.

        An answer's first number raises the whole curve, in units of what is still unknown about
        the location, so it acts as optimism. Each of the others tilts one band.
        """
        bounded = np.clip(answer, -REACH, REACH).astype(np.float64)
        log_rate, doubt = features[..., :1] + features[..., 1:2], features[..., 2:3] + 1
        height = log_rate + doubt * (bounded[..., :1] + 0.4)
        return np.asarray(np.exp(height + 0.4 * bounded[..., 1:] + _BEND) @ self._covered)
