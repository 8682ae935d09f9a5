"""What the worlds with seasons and with deterrence share."""

import dataclasses

from rankedpatrol_env.worlds.world import World


@dataclasses.dataclass(frozen=True, kw_only=True)
class ChangingRisk(World):
    """With `show_risk`, a frame maps the coming round's chance of a find at the greatest effort."""

    show_risk: bool = True
