"""The chance of a find at any effort, whether or not that effort is one of the park's levels."""

from typing import NamedTuple

import numpy as np

from rankedpatrol.analyst.planning.estimates import Estimates, interpolated
from rankedpatrol_env.arrays import Floats, Ints


class Chances(NamedTuple):
    """At a level, a chance comes from the (N, J) tables. At another effort, from the `estimates`.

    With no estimates, a curve is straight between levels, and flat beyond the greatest.
    """

    levels: Floats
    mean: Floats
    sd: Floats
    estimates: Estimates | None = None

    def at(self, location: Ints, effort: Floats) -> tuple[Floats, Floats]:
        """The mean and standard deviation for each visit."""
        mean, sd = (between_levels(t, self.levels, location, effort) for t in (self.mean, self.sd))
        if self.estimates is not None:
            off = (effort > 0) & ~np.isin(effort, self.levels)
            mean[off], sd[off] = self.estimates.at(location[off], effort[off])
        return mean, sd

    def under(self, effort: Floats) -> tuple[Floats, Floats]:
        """The same for a patrol, which is an effort for each location."""
        return self.at(np.arange(len(effort)), effort)


def between_levels(table: Floats, levels: Floats, location: Ints, effort: Floats) -> Floats:
    """Straight lines through an (N, J) table, from 0 at no effort."""
    if levels[0] > 0:
        levels, table = np.append(0, levels), np.pad(table, ((0, 0), (1, 0)))
    return interpolated(table, levels, location, effort)
