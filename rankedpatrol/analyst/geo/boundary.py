"""A park's boundary, from a vector file that may hold other parks too."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import shapes, vectors
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.tables import filters, names
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.reader import Reader
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.geography import planar
from rankedpatrol_env.support import checks
from rankedpatrol_env.support.files import PathLike

APART = 10_000  # Metres between parts that may be different parks.
_A_NAME = re.compile("name|nom|nama")


class Boundary(NamedTuple):
    area: Any  # In the park's coordinates.
    doubt: str = ""  # The warning, if it may hold several parks.


def read_boundary(
    path: PathLike, frame: Frame, where: filters.Where, encoding: str | None
) -> Boundary:
    """`where` may name an attribute, the `layer`, or a `part` as the warning numbers them."""
    wanted = filters.conditions(where, "boundary_where")
    values = [value for listed in wanted.values() for value in listed]
    layers = vectors.as_stored(
        path, frame.findings, vectors.Text(encoding, values) if wanted else None
    )
    import shapely

    table = pd.concat([one.attributes.astype(object) for one in layers])
    if "layer" not in map(names.loose, table.columns):
        table["layer"] = [one.name for one in layers for _ in one.shapes]
    sheet = Reader(findings=frame.findings).of_features(str(path), table)
    numbers = _popped(wanted, _word_for_a_part(sheet))
    filters.apply(sheet, wanted, "boundary_where")
    chosen = [
        one._replace(shapes=one.shapes[one.attributes.index.isin(sheet.rows)]) for one in layers
    ]
    chosen = [vectors.located(one, frame) for one in chosen if len(one.shapes)]
    vectors.warn_if_several(path, chosen, frame.findings)
    for layer in chosen:
        vectors.check_vertices(layer, frame)

    outlines = [_in_frame(shape, one.crs, frame) for one in chosen for shape in one.shapes]
    area = _enclosed(np.concatenate(outlines), str(path))
    parts = _far_apart(area, frame)
    if numbers:
        allowed = [str(k + 1) for k in range(len(parts))]
        kept = (checks.one_of(f"part of {path}", number, allowed) for number in numbers)
        return Boundary(shapely.union_all([parts[int(number) - 1] for number in kept]))
    if len(parts) == 1:
        return Boundary(area)
    doubt = f"{path}: {_parts_in_words(sheet, outlines, parts, frame)}"
    frame.findings.caution(doubt)
    return Boundary(area, doubt)


def _word_for_a_part(sheet: Sheet) -> str:
    return "piece" if "part" in map(names.loose, sheet.header) else "part"


def _popped(wanted: dict[str, list[str]], title: str) -> list[str]:
    return [value for key in list(wanted) if names.loose(key) == title for value in wanted.pop(key)]


def _in_frame(shape: Any, crs: str | None, frame: Frame) -> Any:
    if shapes.are_in_frame(crs, frame):
        return shapes.valid(shapes.simple_parts([shape]))
    return shapes.valid(shapes.projected(shapes.in_degrees([shape], str(crs)), str(frame.crs)))


def _enclosed(parts: Any, name: str) -> Any:
    """What the polygons cover or, if there are none, what the lines enclose."""
    import shapely

    kinds = shapely.get_dimensions(parts)
    if not (kinds == 2).any():
        parts = shapely.get_parts(shapely.polygonize([shapely.union_all(parts[kinds == 1])]))
    area = shapely.union_all(parts[shapely.get_dimensions(parts) == 2])
    if area.is_empty:
        raise ValueError(f"{name} holds no polygon, and no closed line, to be the boundary")
    return area


def _far_apart(area: Any, frame: Frame) -> list[Any]:
    """The area as groups of polygons that lie near one another, the largest first."""
    import shapely
    from scipy import sparse

    polygons = flat = shapely.get_parts(area)
    if frame.unit == "degrees":
        scale, middle = planar.metres_per_degree(frame.sample), frame.sample[0, 0]
        turns = 360 * np.round((shapely.bounds(polygons)[:, 0] - middle) / 360)
        xy, owner = shapely.get_coordinates(polygons, return_index=True)
        xy[:, 0] -= turns[owner]  # So that the two sides of the 180th meridian are neighbours.
        flat = shapely.set_coordinates(polygons.copy(), xy * scale)
    pairs = shapely.STRtree(flat).query(flat, "dwithin", APART)
    links = sparse.coo_array((np.ones(pairs.shape[1]), pairs), (len(flat),) * 2)
    _, group = sparse.csgraph.connected_components(links, directed=False)
    by_size = np.argsort(-np.bincount(group, shapely.area(flat)).round(), kind="stable")
    return [shapely.multipolygons(polygons[group == k]) for k in by_size]


def _parts_in_words(sheet: Sheet, outlines: list[Any], parts: list[Any], frame: Frame) -> str:
    """`outlines` holds the shapes of each row of the sheet."""
    import shapely

    owner = np.repeat(np.arange(len(outlines)), list(map(len, outlines)))
    part, piece = shapely.STRtree(np.concatenate(outlines)).query(parts, "intersects")
    column = _column_of_names(sheet)
    labels = np.array([""] * len(outlines)) if column is None else sheet.row_texts(column)
    called = [
        [*filter(None, dict.fromkeys(labels[owner[piece[part == k]]].tolist()))]
        for k in range(len(parts))
    ]
    held = [int(shapely.intersects_xy(one, *frame.sample.T).sum()) for one in parts]
    order = np.argsort(np.negative(held), kind="stable").tolist()
    described = [
        f"part {k + 1}{f' ({listing(called[k], 3)})' if called[k] else ''} holds {held[k]:,}"
        for k in order[:8]
    ]
    best, example = order[0], f"{_word_for_a_part(sheet)}={order[0] + 1}"
    if (
        column is not None
        and len(called[best]) == 1
        and sum(called[best][0] in c for c in called) == 1
    ):
        example = f"{sheet.header[column]}={called[best][0]}"
    return (
        f"the boundary has {len(parts):,} parts that lie over {APART // 1000} km apart, and all "
        f"are in the park. Of the survey's points, {', '.join(described)}. To keep one, set "
        f"{option('boundary_where', example)}."
    )


def _column_of_names(sheet: Sheet) -> int | None:
    """A column such as NAME whose values differ, or else any column of text that does."""
    varied = [
        k
        for k, column in enumerate(sheet.columns)
        if len(column.values) > 1 and not sheet.holds_numbers(k)
    ]
    named = [k for k in varied if _A_NAME.search(names.heading(sheet.header[k]))]
    return next(iter(named or varied), None)
