"""What a frame of the gridworld shows, and that frame as text."""

from typing import NamedTuple

from rankedpatrol_env.gridworld.rules import Rules
from rankedpatrol_env.rendering import Painter, Renderer

KEY = "R: ranger. *: snare. H: post. #: impassable. Digit: a group's site."


class GridScene(NamedTuple):
    rules: Rules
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
        rules = scene.rules
        ranger = rules.cells[scene.cell]
        snared = {rules.cells[rules.sites[site]] for site in scene.snared_sites}
        lines = [scene.headline()]
        for row, symbols in enumerate(rules.desc):
            line = ""
            for column, symbol in enumerate(symbols):
                line += "R" if (row, column) == ranger else " "
                line += symbol
                line += "*" if (row, column) in snared else " "
            lines.append(line.rstrip())
        return "\n".join([*lines, KEY]) + "\n"

    def new_painter(self, scene: GridScene) -> Painter:
        from rankedpatrol_env.gridworld.pictures import GridPicture

        return GridPicture(scene.rules)
