"""A park: where the animals live and, hidden from agents, where the snares are."""

import collections
import dataclasses
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rankedpatrol_env.arrays import Floats, read_only
from rankedpatrol_env.geography.grid import Grid, Outlines, as_grid, as_outlines
from rankedpatrol_env.support import checks, files
from rankedpatrol_env.support.record import Record

FORMAT = "rankedpatrol-park"
VERSION = 3
# The version that brought each later key. A park is written in the oldest version that holds it.
SINCE = {"grid": 2, "crs": 2, "outlines": 2, "noisy_groups": 3}
MAX_FILE_BYTES = 512 * 2**20
DEFAULT_LEVELS = 11


@dataclasses.dataclass(frozen=True, eq=False, init=False, repr=False)
class Park(Record):
    """N locations, G groups of animals (most vulnerable first) and J effort levels.

    A park is immutable, and each argument can be read as an attribute.

    Args:
        density: (G, N) counts or shares of animals. Each row is normalised to sum to 1.
        detection: (N, J) chances of finding a snare, never falling as effort grows and 0 at zero
            effort. With None, the environment simulates these curves from its `park_seed`.
        effort_levels: J increasing efforts, or a count of even steps over 0 to 1. None means a step
            for each column of `detection`, or else 11 steps.
        groups: The groups' names, all different. None means "group 1", "group 2" and so on.
        locations: The locations' names, all different. None means "location 1" and so on.
        coordinates: (N, 2) as x (east) and y (north), with NaN for an unknown place; or None.
        features: (N, F) numbers that describe the locations, with NaN where unknown; or None.
        lipschitz: L, a bound on the curves' slope. None means their steepest slope.
        coordinate_unit: "degrees" (longitude, latitude), "metres", or None for any other plane.
        simulated: Whether the curves were simulated. Outputs then say so.
        grid: The grid whose cells are the locations, or None. `coordinates` must be their centres.
            As a mapping, it has the cells' `size`, its `unit`, and the coordinates' unit as `over`.
        crs: The projection of coordinates in metres, such as "EPSG:32736"; or None if unknown.
        outlines: Pairs of a name and its lines, such as the boundary, for maps.
        noisy_groups: The names of groups whose density is raw counts that predict new sightings
            poorly. A plan warns of them.
    """

    density: Floats
    detection: Floats | None
    effort_levels: Floats
    groups: tuple[str, ...]
    locations: tuple[str, ...]
    coordinates: Floats | None
    features: Floats | None
    lipschitz: float | None
    coordinate_unit: str | None
    simulated: bool
    grid: Grid | None = None
    crs: str | None = None
    outlines: Outlines = ()
    noisy_groups: tuple[str, ...] = ()

    def __init__(
        self,
        density: ArrayLike,
        detection: ArrayLike | None = None,
        effort_levels: ArrayLike | None = None,
        groups: Iterable[str] | None = None,
        locations: Iterable[str] | None = None,
        coordinates: ArrayLike | None = None,
        features: ArrayLike | None = None,
        lipschitz: float | None = None,
        *,
        coordinate_unit: str | None = None,
        simulated: bool = False,
        grid: Grid | Mapping[str, Any] | None = None,
        crs: str | None = None,
        outlines: Any = (),
        noisy_groups: Sequence[str] = (),
    ) -> None:
        counts = checks.array("density", density, ("groups", "locations"))
        n_groups = checks.whole("the number of groups", len(counts), 1, checks.MAX_GROUPS)
        n = checks.whole("the number of locations", counts.shape[1], 1, checks.MAX_LOCATIONS)
        group_names = _names("group", groups, n_groups)
        location_names = _names("location", locations, n)
        if hasattr(density, "iloc"):  # A pandas table may list the names in another order.
            by_group = checks.by_label("density", density, group_names, axis=0)
            counts = np.array(
                checks.by_label("density", by_group, location_names), float, order="C"
            )
        detection = checks.by_label("detection", detection, location_names, axis=0)
        coordinates = checks.by_label("coordinates", coordinates, location_names, axis=0)
        features = checks.by_label("features", features, location_names, axis=0)
        curves = None if detection is None else checks.array("detection", detection, (n, "levels"))
        if effort_levels is None:
            effort_levels = DEFAULT_LEVELS if curves is None else curves.shape[1]
        levels = checks.effort_levels(effort_levels)
        checks.whole("the number of effort_levels", len(levels), 2)
        if not isinstance(simulated, bool):
            raise ValueError(f"simulated must be True or False, not {simulated!r}")
        if not isinstance(noisy_groups, list | tuple) or not all(
            isinstance(name, str) for name in noisy_groups
        ):
            raise ValueError(f"noisy_groups must be a list of names, not {noisy_groups!r}")
        if coordinate_unit is not None:
            checks.one_of("coordinate_unit", coordinate_unit, ("degrees", "metres"))
        if lipschitz is not None:
            lipschitz = checks.number("lipschitz", lipschitz, 0)
        if curves is not None:
            _check_curves(curves, levels, location_names)
            if lipschitz is None:
                lipschitz = max(0.0, float((np.diff(curves) / np.diff(levels)).max()))
        self._set(
            density=_shares(counts, group_names),
            detection=curves,
            effort_levels=levels,
            groups=group_names,
            locations=location_names,
            coordinates=None if coordinates is None else _places(coordinates, n, coordinate_unit),
            features=None if features is None else _with_gaps("features", features, (n, "F")),
            lipschitz=lipschitz,
            coordinate_unit=coordinate_unit,
            simulated=simulated,
            grid=None if grid is None else as_grid(grid),
            crs=crs,
            outlines=as_outlines(outlines),
            noisy_groups=tuple(noisy_groups),
        )
        self._check_geography()

    def _check_geography(self) -> None:
        if self.crs is not None and (
            not isinstance(self.crs, str) or self.coordinate_unit != "metres"
        ):
            raise ValueError("crs must name the projection of coordinates in metres")
        if self.grid is None:
            return
        if self.coordinates is None or self.coordinate_unit != self.grid.over:
            raise ValueError(f"this grid needs coordinates in {self.grid.over}")
        placed = not np.isnan(self.coordinates).any()
        if (
            not placed
            or len(np.unique(self.grid.cells(self.coordinates), axis=0)) < self.n_locations
        ):
            raise ValueError("with a grid, each location must lie in a cell of its own")

    @property
    def n_locations(self) -> int:
        """N, the number of locations."""
        return len(self.locations)

    @property
    def n_groups(self) -> int:
        """G, the number of groups of animals."""
        return len(self.groups)

    def __repr__(self) -> str:
        risk = "no" if self.detection is None else "simulated" if self.simulated else "given"
        return (
            f"<Park: {self.n_locations} locations, groups {list(self.groups)}, "
            f"{len(self.effort_levels)} effort levels, {risk} curves>"
        )

    def to_json(self) -> str:
        """The text of the park file: one key a line, and null for a number that is not known."""
        version = max((since for key, since in SINCE.items() if getattr(self, key)), default=1)
        content: dict[str, object] = {"format": FORMAT, "version": version}
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if SINCE.get(field.name, 1) > version:
                continue
            if isinstance(value, Grid):
                value = dataclasses.asdict(value)
            if isinstance(value, np.ndarray):
                value = np.where(np.isnan(value), np.array(None), value).tolist()
            content[field.name] = value
        lines = (
            f' "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in content.items()
        )
        return "{\n" + ",\n".join(lines) + "\n}\n"

    def save(self, path: files.PathLike) -> None:
        """Write the park file. An existing file is replaced in one step, or not at all.

        Args:
            path: The JSON file to write.
        """
        files.write(path, self.to_json())

    @classmethod
    def from_json(cls, text: str | bytes) -> "Park":
        """The park in the text of a park file. A damaged or newer text raises a ValueError.

        Args:
            text: JSON, as `to_json` gives it.
        """
        try:
            content = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise ValueError(
                f"it is damaged or is not JSON ({error}). "
                "`rankedpatrol import-park` makes a park file from a table"
            ) from None
        files.check_format(content, FORMAT, VERSION)
        del content["format"], content["version"]
        for key in content:
            checks.one_of("key", key, [field.name for field in dataclasses.fields(cls)])
        if "density" not in content:
            raise ValueError("it is damaged: it has no density")
        return cls(**content)

    @classmethod
    def load(cls, path: files.PathLike) -> "Park":
        """Read a park file. A file that is damaged, too large or too new raises a ValueError.

        Args:
            path: A file from `Park.save` or `rankedpatrol import-park`.
        """
        try:
            if Path(path).stat().st_size > MAX_FILE_BYTES:
                raise ValueError(f"it is larger than the limit of {MAX_FILE_BYTES >> 20} MB")
            return cls.from_json(Path(path).read_bytes())
        except ValueError as error:
            raise ValueError(f"cannot read the park file {path}: {error}") from None


def _names(kind: str, given: Iterable[str] | None, count: int) -> tuple[str, ...]:
    if given is None:
        return tuple(f"{kind} {k + 1}" for k in range(count))
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise ValueError(f"{kind}s must be a list of {count} names, not {given!r}")
    names = tuple(given)
    if len(names) != count:
        raise ValueError(f"there are {len(names)} {kind} names for {count} {kind}s")
    if not all(isinstance(name, str | int | np.integer) and name != "" for name in names):
        raise ValueError(f"every {kind} name must be text, and not empty")
    names = tuple(map(str, names))
    name, uses = collections.Counter(names).most_common(1)[0]
    if uses > 1:
        raise ValueError(f"the {kind} name {name!r} is used {uses} times; names must differ")
    return names


def _shares(counts: Floats, groups: tuple[str, ...]) -> Floats:
    for name, row in zip(groups, counts, strict=True):
        if (row < 0).any():
            raise ValueError(f"group {name!r} has a negative density")
        if not row.any():
            raise ValueError(f"group {name!r} has no animals at any location")
    with np.errstate(over="ignore"):
        if not np.isfinite(counts.sum(axis=1)).all():
            raise ValueError("density holds numbers too large to add up")
    return read_only(as_shares(counts))


def steepest_possible(effort_levels: Floats) -> float:
    """The L that holds for any curves, since a chance cannot rise by more than 1 in a step."""
    return 1 / float(np.diff(effort_levels).min())


def as_shares(counts: Floats) -> Floats:
    """Rows that are already shares stay as they are, so a saved park loads bit for bit."""
    totals = counts.sum(axis=-1, keepdims=True)
    return np.asarray(counts / np.where(abs(totals - 1) < 1e-13, 1, totals))


def _check_curves(curves: Floats, levels: Floats, locations: tuple[str, ...]) -> None:
    if curves.shape[1] != len(levels):
        raise ValueError(f"detection has {curves.shape[1]} columns for {len(levels)} effort_levels")
    for wrong, rule in (
        ((curves < 0) | (curves > 1), "must lie between 0 and 1"),
        (np.diff(curves) < -1e-12, "falls as effort grows; a curve must never fall"),
        ((curves != 0) & (levels == 0), "must be 0 at zero effort"),
    ):
        if wrong.any():
            i = int(np.argwhere(wrong)[0, 0])
            raise ValueError(
                f"the detection curve of {locations[i]!r} {rule}: {curves[i].round(4).tolist()}"
            )


def _with_gaps(name: str, given: ArrayLike, shape: tuple[int | str, ...]) -> Floats:
    """Like `checks.array`, but NaN and None stand for numbers that are not known."""
    try:
        values = np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must hold only numbers, in rows of equal length") from None
    checks.array(name, np.where(np.isnan(values), 0, values), shape)
    return read_only(values)


def _places(given: ArrayLike, n: int, unit: str | None) -> Floats:
    places = _with_gaps("coordinates", given, (n, 2))
    if (np.isnan(places[:, 0]) != np.isnan(places[:, 1])).any():
        raise ValueError("coordinates must give both x and y of a location, or neither")
    if unit == "degrees" and (abs(places) > (360, 90)).any():
        raise ValueError("coordinates in degrees must be a longitude and then a latitude")
    return places
