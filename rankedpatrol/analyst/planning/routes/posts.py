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
from rankedpatrol.analyst.wording import number_of, option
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
PERIODS = {"day", "daily", "week", "weekly", "month", "monthly", "year", "yearly", "annual"}
# What the heading of the km may say between brackets. Others, such as "(one way)", are refused.
REMARKS = {"km", "in km", "kms", "km each", "per walk", "each", "round trip", "out and back"}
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
    """The rows with any walks. An unreadable row is an error: skipping it would drop a team."""
    chosen = {role.name: columns.get(role.name) for role in POST_ROLES}
    if _is_layer(posts):
        sheet, places = _from_layer(Path(str(posts)), frame, reader, worksheet)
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
    if Path(posts).suffix.lower() == ".gpx":
        raise ValueError(
            f"{posts} is a GPX file, whose points have no walks or km. {LAYOUT}. Copy the points "
            "into such a table, or export them from a GIS as CSV and add those columns"
        )
    if Path(posts).suffix.lower() in set(map_files.VECTORS) - {".zip"}:
        return True
    bundle = containers.open_bundle(posts)
    return bundle.given is None and bool(map_files.members(bundle))


def _from_layer(path: Path, frame: Frame, reader: Reader, name: str | None) -> tuple[Sheet, Floats]:
    layers = vectors.read(path, frame, vectors.Text(reader.encoding))
    fitting = [one for one in layers if name is None or names.key(one.name) == names.key(name)]
    if len(fitting) != 1:
        raise ValueError(
            f"{path} has the layers {listing(one.name for one in layers)}; choose the posts' with "
            f"{option('posts_sheet')}"
        )
    import shapely

    [layer] = fitting
    sheet = reader.of_features(str(path), layer.attributes.astype(object))
    if (others := shapely.get_num_coordinates(layer.shapes) != 1).any():
        raise ValueError(
            f"{path}: feature {sheet.rows[others][0]} is a line, a polygon or several points. "
            "Export the posts alone, each as one point"
        )
    places = frame.placed(shapely.get_coordinates(layer.shapes), layer.crs)
    if (no_fix := np.isnan(places).any(axis=1)).any():
        raise ValueError(f"{path}: point {sheet.rows[no_fix][0]} has no GPS fix")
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


def _required(sheet: Sheet, role: names.Role) -> int:
    if (column := sheet.find(role)) is None:
        raise ValueError(
            f"{sheet.name} has no {role.name} column among {listing(sheet.header, 20)}. {LAYOUT}. "
            f"Add it, or name it with {role.option}"
        )
    return column


def _walks(sheet: Sheet) -> Floats:
    column = _required(sheet, WALKS)
    if PERIODS.intersection(names.words(sheet.header[column])):
        sheet.caution(
            f"{sheet.header[column]!r} is taken for the walks in one round of the log. Check that "
            "a round is that long."
        )
    walks = numeric.measurements(sheet, column)
    if (wrong := ~np.isin(walks, np.arange(MAX_WALKS + 1))).any():
        raise sheet.error(wrong, column, f"{{}} is not a number of walks from 0 to {MAX_WALKS:,}")
    return walks


def _km(sheet: Sheet) -> Floats:
    column = _required(sheet, KM)
    remarks = re.findall(r"[(\[](.*?)[)\]]", names.loose(sheet.header[column]))
    if not sheet.chosen.get("km") and not REMARKS.issuperset(remarks):
        raise ValueError(
            f"{sheet.name}: {sheet.header[column]!r} does not seem to be the km of one walk, out "
            f"and back. Convert it; or if it is, name it with {KM.option}"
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
