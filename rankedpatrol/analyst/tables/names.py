"""When two spellings are the same name, and the usual names of columns."""

import contextlib
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, TypeVar

from rankedpatrol.analyst.wording import column_option
from rankedpatrol_env.support import checks

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u00ad\u2060"))


def clean(text: str) -> str:
    """A name as it is stored: composed, with single spaces and none at its ends."""
    if not text.isascii():  # Under an ASCII locale, an argument in UTF-8 arrives as escaped bytes.
        with contextlib.suppress(UnicodeError):
            text = text.encode(errors="surrogateescape").decode()
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def key(text: str) -> str:
    """Names with the same key are one name: letter case and spacing do not count."""
    return unicodedata.normalize("NFKC", clean(text)).casefold().replace("’", "'")


def loose(text: str) -> str:
    """A key that also ignores Latin accents, and takes `_` and `.` for spaces."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", key(text)))
    return " ".join(re.sub("[_.]", " ", plain).split())


def heading(text: str) -> str:
    """A column's name without its unit or punctuation: `Effort (h)` is `effort`."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", loose(text))


def words(text: str) -> list[str]:
    """The words of a heading: `AdjEasting` and `_gps_latitude` have two each."""
    spaced = loose(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    # To a regular expression, the vowels and tones of Thai or Khmer are no letters.
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in spaced).split()


class Role(NamedTuple):
    """A kind of column. Its usual names come in tiers, and an earlier tier wins."""

    name: str
    tiers: tuple[frozenset[str], ...]

    @classmethod
    def of(cls, name: str, *tiers: str) -> "Role":
        return cls(name, tuple(frozenset(tier.split()) for tier in tiers))

    @property
    def headings(self) -> frozenset[str]:
        return frozenset().union(*self.tiers)

    @property
    def option(self) -> str:
        return column_option(self.name)


def _with_ids(words: str) -> str:
    endings = ("", "id", "name", "code", "no", "number")
    return " ".join(word + ending for word in words.split() for ending in endings)


LOCATION = Role.of(
    "location",
    _with_ids("location"),
    _with_ids(
        "site studysite camera cam cameratrap station trap cell gridcell grid plot loc place point "
        "transect lieu sitio standort ort local ubicacion"
    ),
    _with_ids("zone sector block area deployment"),
    "id name",
)
SPECIES = Role.of(
    "species",
    "species speciesname espece especie",
    "speciescode taxon scientificname commonname vernacularname animal sp spp art",
)
COUNT = Role.of(
    "count",
    "count counts individualcount number individuals abundance numberofindividuals numberofanimals "
    "numberofobjects noofindividuals noofanimals nombre anzahl cantidad quantidade",
    "n num animals quantity qty groupsize detections sightings total",
)
X = Role.of(
    "x",
    "longitude lon long lng decimallongitude longitud",
    "x easting eastings east utmx utme utmeasting xcoord xcoordinate coordx xm xutm",
)
Y = Role.of(
    "y",
    "latitude lat decimallatitude latitud",
    "y northing northings north utmy utmn utmnorthing ycoord ycoordinate coordy ym yutm",
)
ROUND = Role.of(
    "round",
    "round rounds roundno roundnumber",
    "date dates patroldate datetime timestamp datum fecha data",
    "waypointdate reportedat",
    "day week month period",
)
EFFORT = Role.of(
    "effort",
    "effort efforts efforthours patroleffort effortlevel efforth",
    "hours hrs patrolhours hourspatrolled duration heures horas stunden",
    "km kmwalked distancewalked effortkm",
)
SNARES = Role.of(
    "snares",
    "snares snare snaresfound snarefound snarecount nsnares numsnares numberofsnares",
    "found finds snaresremoved pieges collets trampas schlingen",
    "count",
)
RISK = Role.of(
    "risk", "risk snarerisk probability snareprobability prob chance detection", "p mu value"
)


class Lookup:
    """Finds a name in a list: exactly, or else by `key`, or else by `loose`, if only one fits."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._indexes: list[dict[str, list[int]]] = []

    def find(self, name: str) -> int | None:
        found = self.find_all(name)
        return found[0] if len(found) == 1 else None

    def find_all(self, name: str) -> list[int]:
        """All exact matches; or if there are none, all by `key`; or else all by `loose`."""
        for depth, spelling in enumerate((clean, key, loose)):
            if depth == len(self._indexes):
                self._indexes.append({})
                for k, known in enumerate(self.names):
                    self._indexes[depth].setdefault(spelling(known), []).append(k)
            if found := self._indexes[depth].get(spelling(name)):
                return found
        return []


Titles = TypeVar("Titles")


def checked_columns(
    columns: Mapping[str, Titles] | None, roles: Collection[str]
) -> dict[str, Titles]:
    """The columns that the user named, each under one of the `roles`."""
    for role in columns or {}:
        checks.one_of("column role", role, roles)
    return dict(columns or {})
