"""What a frame of the gridworld shows, and that frame as text."""

from typing import TYPE_CHECKING, NamedTuple

from rankedpatrol_env.rendering import Painter, Renderer

if TYPE_CHECKING:
    from rankedpatrol_env.gridworld.env import GridEnv

KEY = "R: ranger. *: snare. H: post. #: impassable. Digit: a group's site."


class GridScene(NamedTuple):
    env: "GridEnv"
    cell: int
    snared_sites: list[int]
    steps: int
    total_reward: float

    def headline(self) -> str:
        return (
            f"Step {self.steps}   snares {len(self.snared_sites)}   "
            f"total reward {self.total_reward:,.1f}"
        )


class GridRenderer(Renderer):
    def text(self, scene: GridScene) -> str:
        """The map, with the ranger to the left of a cell's symbol and a snare to its right."""
        env = scene.env
        ranger = env.cells[scene.cell]
        snared = {env.cells[env.sites[site]] for site in scene.snared_sites}
        lines = [scene.headline()]
        for row, symbols in enumerate(env.desc):
            line = ""
            for column, symbol in enumerate(symbols):
                line += "R" if (row, column) == ranger else " "
                line += symbol
                line += "*" if (row, column) in snared else " "
            lines.append(line.rstrip())
        return "\n".join([*lines, KEY]) + "\n"

    def new_painter(self, scene: GridScene) -> Painter:
        from rankedpatrol_env.gridworld.pictures import GridPicture

        return GridPicture(scene.env)
