"""The posts, from a table or a layer of points: where each is, and what it walks in a round."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from rankedpatrol.analyst.geo import coordinate_columns, coordinates, map_files, vectors
from rankedpatrol.analyst.geo.frame import Frame
from rankedpatrol.analyst.geo.grid_locations import Cells
from rankedpatrol.analyst.tables import containers, names, numeric
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.reader import Reader, Table
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import number_of
from rankedpatrol_env import Park
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.worlds.routes import MAX_WALKS

POST = names.Role.of(
    "post",
    "post posts postname patrolpost rangerpost poste puesto posto",
    "station stationname rangerstation base camp outpost",
    "name nom nombre nome",
    "postid stationid id",
)
WALKS = names.Role.of(
    "walks",
    "walks nwalks numwalks numberofwalks noofwalks walksperround walkspermonth walksperweek",
    "patrols npatrols numberofpatrols noofpatrols trips patrouilles patrullas patrulhas",
)
KM = names.Role.of(
    "km",
    "km kms kilometres kilometers kmperwalk kmwalk walkkm lengthkm distancekm walklengthkm",
    "length walklength distance longueur distancia",
)
CELL = names.Role.of("location", "location locationid locationname cell cellid cellname gridcell")
POST_ROLES = (POST, WALKS, KM)
NOT_KM = {
    "m", "metre", "metres", "meter", "meters", "mi", "mile", "miles", "ft", "feet", "h", "hr",
    "hrs", "hour", "hours", "min", "mins", "minutes", "days", "steps", "total",
}  # fmt: skip
WITH_KM = re.compile(r"\s*(.*\d)\s*km\s*", re.IGNORECASE)
LAYOUT = "Posts need the columns post, walks and km, and coordinates or a location"


class PostRow(NamedTuple):
    """A post may have several rows, for walks of different lengths."""

    name: str
    place: Floats  # x and y, in the park's coordinates.
    walks: int
    km: float  # Of one walk.


def read_posts(
    posts: Table,
    park: Park,
    frame: Frame,
    reader: Reader,
    columns: Mapping[str, str | None],
    worksheet: str | None,
) -> list[PostRow]:
    """The rows with any walks. Every row must be understood, or a team would get no walk."""
    chosen = {role.name: columns.get(role.name) for role in POST_ROLES}
    if _is_layer(posts):
        sheet, places = _from_layer(Path(str(posts)), frame, reader)
        sheet.chosen = chosen
    else:
        roles = (*POST_ROLES, CELL, names.X, names.Y)
        sheet = reader.read(posts, roles, chosen, park.locations, worksheet, "posts_sheet")
        # The names that were given for coordinates serve the posts too, if they have such columns.
        own = {
            k: title for k in "xy" if (title := columns.get(k)) and sheet.called(title) is not None
        }
        sheet.chosen = chosen | own
        places = _places(sheet, park, frame)
    if not len(sheet.rows):
        raise ValueError(f"{sheet.name} lists no post. {LAYOUT}")
    walks, km = _walks(sheet), _km(sheet)
    if not walks.any():
        raise ValueError(f"{sheet.name}: every post has 0 walks")
    if (unknown := np.isnan(km) & (walks > 0)).any():
        raise sheet.error(unknown, sheet.require(KM), "the km of one walk are missing")

    rows = list(map(PostRow, _names(sheet, places), places, map(int, walks), km.tolist()))
    lengths = pd.DataFrame({"name": [row.name for row in rows], "km": km})
    repeated = lengths.duplicated().to_numpy() & (walks > 0)
    sheet.caution(
        "the post and the km of an earlier row stand again in {}. The walks add up.", repeated
    )
    if idle := [row.name for row in rows if not row.walks]:
        sheet.note(f"{listing(idle)}: no walks in this round.")
    rows = [row for row in rows if row.walks]
    sheet.note(
        f"{number_of(len({row.name for row in rows}), 'post')}, with "
        f"{number_of(int(walks.sum()), 'walk')} and {np.nansum(walks * km):,g} km in all. "
        f"{sheet.header[sheet.require(KM)]!r} is taken for the km of one walk, out and back."
    )
    return rows


def _is_layer(posts: Table) -> bool:
    if isinstance(posts, pd.DataFrame):
        return False
    if Path(posts).suffix.lower() in set(map_files.VECTORS) - {".zip"}:
        return True
    bundle = containers.open_bundle(posts)
    return bundle.given is None and bool(map_files.members(bundle))


def _from_layer(path: Path, frame: Frame, reader: Reader) -> tuple[Sheet, Floats]:
    layers = vectors.read(path, frame, vectors.Text(reader.encoding))
    vectors.warn_if_several(path, layers, reader.findings)
    import shapely

    if others := sum((shapely.get_num_coordinates(one.shapes) != 1).sum() for one in layers):
        raise ValueError(
            f"{path}: {number_of(others, 'feature')} of it are lines, polygons or several points. "
            "Export the posts alone, each as one point"
        )
    places = np.vstack(
        [frame.placed(shapely.get_coordinates(one.shapes), one.crs) for one in layers]
    )
    attributes = pd.concat([one.attributes.astype(object) for one in layers])
    sheet = reader.of_features(str(path), attributes)
    if np.isnan(places).any():
        raise ValueError(f"{path}: point {sheet.rows[np.isnan(places[:, 0])][0]} has no GPS fix")
    return sheet, places


def _places(sheet: Sheet, park: Park, frame: Frame) -> Floats:
    """Each row's coordinates; or where it has none, the middle of its location."""
    found, column = coordinate_columns.find(sheet, (), needed=True), sheet.find(CELL)
    places, cells = np.full((len(sheet.rows), 2), np.nan), Cells.of(park)
    assert cells is not None
    if found is not None:
        places = coordinates.in_frame(sheet, found, frame)
    has_none = np.isnan(places).any(axis=1)
    if column is None:
        if found is None:
            raise ValueError(
                f"{sheet.name} has no places among {listing(sheet.header, 20)}. {LAYOUT}"
            )
        if has_none.any():
            raise sheet.error(has_none, found.x, "this post has no coordinates, or no GPS fix")
        return places

    lookup = names.Lookup(park.locations)
    known = [lookup.find(text.removeprefix("'")) for text in sheet.texts(column)]
    named = np.array([-1 if k is None else k for k in known], np.int64)[sheet.columns[column].codes]
    if (unplaced := has_none & (named < 0)).any():
        problem = (
            f"{{}} is not a cell such as {park.locations[0]!r}, and the row has no coordinates"
        )
        raise sheet.error(unplaced, column, problem)
    if (differing := ~has_none & (named >= 0) & (named != cells.at(places))).any():
        raise sheet.error(differing, column, "the row's coordinates do not lie in {}")
    return np.where(has_none[:, None], cells.centres[named], places)


def _walks(sheet: Sheet) -> Floats:
    column = sheet.require(WALKS)
    walks = numeric.measurements(sheet, column)
    if (wrong := ~np.isin(walks, np.arange(MAX_WALKS + 1))).any():
        raise sheet.error(wrong, column, f"{{}} is not a number of walks from 0 to {MAX_WALKS:,}")
    return walks


def _km(sheet: Sheet) -> Floats:
    column = sheet.require(KM)
    if NOT_KM.intersection(names.words(sheet.header[column])):
        raise ValueError(
            f"{sheet.name}: {sheet.header[column]!r} does not seem to be the km of one walk. "
            "Convert it, and head the column km"
        )
    cells = sheet.columns[sheet.check_saved(column)].values
    cells[:] = [match[1] if (match := WITH_KM.fullmatch(str(cell))) else cell for cell in cells]
    return numeric.measurements(sheet, column)


def _names(sheet: Sheet, places: Floats) -> list[str]:
    column = sheet.find(POST)
    if column is None:
        sheet.note(f"no column names the posts, so they are numbered; {POST.option} names one.")
        return [f"Post {k + 1}" for k in range(len(places))]
    spellings, post = sheet.labels(column)
    if (post < 0).any():
        raise sheet.error(post < 0, column, "this post has no name")
    _, first_row, same_post = np.unique(post, return_index=True, return_inverse=True)
    if (moved := (places != places[first_row[same_post]]).any(axis=1)).any():
        raise sheet.error(moved, column, "{} is in another place in an earlier row")
    return [spellings[k] for k in post]
