"""`RankedPatrolField-v0`: the paper's world, with the defaults of a park of real size."""

from typing import ClassVar

from rankedpatrol_env.worlds.world import World


class Field(World):
    defaults: ClassVar = {
        "park": "field",
        "n_locations": 1600,
        "effort_levels": (0, 1, 2, 4, 8),
        "budget": 480.0,
        "horizon": 36,
        "lam": 0.8,
    }
