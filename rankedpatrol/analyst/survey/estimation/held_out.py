"""A group's sightings, each of which is held out in turn and predicted from the others."""

import dataclasses

import numpy as np

from rankedpatrol_env.arrays import Floats, Ints


@dataclasses.dataclass(frozen=True)
class HeldOut:
    """`times[k]` sightings at `location[k]` were of `size[k]` animals each."""

    counts: Floats  # (N,) all the animals.
    location: Ints
    size: Floats
    times: Floats

    @classmethod
    def of_rows(cls, location: Ints, animals: Floats, n_locations: int) -> "HeldOut":
        """A herd is one sighting: its members say nothing of where the next herd will be."""
        pairs, times = np.unique(np.column_stack([location, animals]), axis=0, return_counts=True)
        counts = np.bincount(location, animals, n_locations).astype(np.float64)
        return cls(counts, pairs[:, 0].astype(np.int64), pairs[:, 1], times.astype(np.float64))

    @classmethod
    def of_totals(cls, counts: Floats) -> "HeldOut":
        """Each animal is one sighting."""
        location = np.flatnonzero(counts)
        return cls(counts, location, np.ones(len(location)), counts[location])

    @property
    def weight(self) -> Floats:
        """Of one sighting in a score. A herd counts for its animals, but is no more evidence.

        So the weights of all sightings add up to their effective number, (Σ size)² / Σ size².
        A lone sighting has no other to be predicted from, and weighs nothing.
        """
        size = self.size / self.size.max()
        scale = (self.times @ size) / (self.times @ size**2)
        return np.asarray(size * scale * (self.times.sum() > 1))

    def share(self, animals: Floats) -> Floats:
        """For each sighting, these animals as a share of those that are left without it."""
        others = np.maximum(self.counts.sum() - self.size, 1e-12 * self.size)
        return np.asarray(np.clip(animals / others, 0, 1))

    def score(self, chances: Floats) -> float:
        """The log likelihood, from the chance that was given to each sighting's location."""
        return float((self.times * self.weight) @ np.log(chances))
