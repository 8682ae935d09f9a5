import dataclasses
import io

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.image import imread
from scipy import ndimage

from rankedpatrol import plan
from rankedpatrol.analyst.planning.outputs.picture import as_picture
from rankedpatrol_env import Park
from rankedpatrol_env.geography import planar
from rankedpatrol_env.rendering import maps


def planned(side, cells, name):
    """A square park, with the greatest effort in these cells."""
    n = side * side
    names = [name.format(i) for i in range(n)]
    park = Park(np.ones((1, n)), None, [0, 1], ["ox"], names, planar.grid(n))
    result = plan(park, budget=0)
    return dataclasses.replace(
        result, table=result.table.assign(effort=np.isin(np.arange(n), cells) * 1.0)
    )


@pytest.mark.parametrize(("side", "name"), [(4, "c{}"), (20, "Far waterhole {}")])
def test_names_leave_the_colour_of_each_planned_cell_to_be_seen(side, name):
    cells = [0, 2, side + 3, side * side - 2]
    pixels = imread(io.BytesIO(as_picture(planned(side, cells, name), ".png")[0]))
    is_full = (abs(pixels - mpl.colormaps[maps.EFFORT_COLOURS](1.0)) < 0.02).all(axis=2)
    patches, _ = ndimage.label(is_full)
    boxes = [is_full[box] for box in ndimage.find_objects(patches)]
    squares = [box for box in boxes if box.size > 200 and 0.8 < len(box) / len(box.T) < 1.25]
    assert len(squares) == len(cells)
    assert min(square.mean() for square in squares) > 0.85


def test_the_picture_says_so_when_it_cannot_name_every_planned_cell():
    def says_so(cells):
        svg, _ = as_picture(planned(20, cells, "Far waterhole {}"), ".svg")
        return b"The table names every location" in svg

    assert says_so(range(300))
    assert not says_so([210])
