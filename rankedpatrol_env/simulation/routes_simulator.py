"""The simulator of `RankedPatrolRoutes-v0`. It turns moves into levels, and plays those."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.oracle import walking
from rankedpatrol_env.rendering.scene import Scene
from rankedpatrol_env.simulation.dynamics import PROJECTED
from rankedpatrol_env.simulation.simulator import Simulator
from rankedpatrol_env.worlds.routes import RoutesProblem


class RoutesSimulator(Simulator):
    first: RoutesProblem  # The parks of one source all have the same grid.

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        n_walks = len(self.first.posts) * self.first.walks
        # For each copy and walk, the locations in which the last round's steps ended.
        self.routes = np.zeros((self.shape[0], n_walks, self.first.walk_length), np.int64)

    def play(self, actions: ArrayLike, shape: tuple[int, ...]) -> Floats:
        routes, illegal = walking.follow(self.first.ground, actions, batch=shape[:-1])
        self.routes = routes.reshape(self.routes.shape)
        results = super().play(np.array([*map(self.first.levels, self.routes)]), self.shape)
        results[PROJECTED] = illegal > 0
        return results

    def scene(self, copy: int) -> Scene:
        scene = super().scene(copy)
        routes = self.routes[copy] if scene.round else self.routes[copy, :0]
        return scene._replace(posts=self.first.posts, routes=routes)
