"""Coordinates as points in a plane."""

import math

import numpy as np

from rankedpatrol_env.arrays import Bools, Floats

METRES_PER_DEGREE = 111_195.0


def grid(n: int) -> Floats:
    """(n, 2) cell centres of the squarest grid that holds n cells, filled row by row."""
    row, column = np.divmod(np.arange(n), math.ceil(math.sqrt(n)))
    return np.column_stack([column, row]).astype(np.float64)


def plane(coordinates: Floats | None, unit: str | None) -> Floats | None:
    """Coordinates in which distance means the same along both axes, or None if none is known.

    Degrees become metres by an equirectangular projection about the park's middle latitude.
    A location with no known place stays NaN.
    """
    if coordinates is None or np.isnan(coordinates).all():
        return None
    if unit != "degrees":
        return coordinates
    longitude, latitude = coordinates.T
    if np.nanmax(longitude) - np.nanmin(longitude) > 180:  # The park straddles a seam of the map.
        longitude = (longitude - np.nanmin(longitude) + 180) % 360
    return np.asarray(np.column_stack([longitude, latitude]) * metres_per_degree(coordinates))


def strays(places: Floats) -> Bools:
    """The points that lie ten times further out than nearly all the rest: most often typos."""
    known = places[~np.isnan(places[:, 0])]
    if len(known) < 10:
        return np.zeros(len(places), np.bool_)
    distances = np.hypot(*(places - np.median(known, axis=0)).T)
    usual = np.nanquantile(distances, 0.85)
    return np.asarray((distances > 10 * usual) & (usual > 0))


def metres_per_degree(coordinates: Floats) -> Floats:
    """Along x and y, at the middle latitude of these longitudes and latitudes."""
    middle = (np.nanmin(coordinates[:, 1]) + np.nanmax(coordinates[:, 1])) / 2
    return np.array([METRES_PER_DEGREE * math.cos(math.radians(middle)), METRES_PER_DEGREE])
