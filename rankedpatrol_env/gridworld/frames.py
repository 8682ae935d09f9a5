"""A frame of the gridworld, as text or through `pictures.py`."""

from rankedpatrol_env.gridworld.rules import GridScene
from rankedpatrol_env.rendering import Painter, Renderer

KEY = "R: ranger. *: snare. H: post. #: impassable. Digit: a group's site."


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
