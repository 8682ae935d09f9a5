"""How a standard format of survey is described."""

import dataclasses
from collections.abc import Callable

from rankedpatrol.analyst.survey.formats.rules import Rule
from rankedpatrol.analyst.tables.sheet import Sheet


@dataclasses.dataclass(frozen=True)
class Format:
    """Columns are spelt as `names.heading` gives them, the most preferred first."""

    name: str
    marks: tuple[str, ...]  # It is this format if it has all the columns in any one of these.
    location: str  # One that has gaps is passed over. If empty, it is found as in any table.
    # `rank` may use a name from any of these. A function finds them, given the ranked names.
    species: str | Callable[[Sheet, list[str]], list[int]]
    count: str
    rules: tuple[Rule, ...]
    files: tuple[str, ...] = ()  # In a folder or a zip: the files that fit the first one found.
    places: str | None = None  # The file with a row for each location, and its coordinates.
    joins: str = ""  # A further column that may join the two, though alone it is no location.
    parent: str | None = None  # In `places`: the place whose coordinates serve where it has none.
    borrowed: tuple[str, ...] = ()  # Columns that the rules need, and that `places` may hold.
    within: str | None = None  # A column within whose values alone the locations' names differ.
    newer: str = ""  # A column that only its newer version has. Versions are not read together.
    one_species: bool = False  # Whether a table may name no species at all.
    small_is_degrees: bool = False  # Whether an X and a Y up to 180 are degrees.
