"""Several opinions on one photo or event, of which one counts."""

import numpy as np
import pandas as pd

from rankedpatrol.analyst.survey.formats.rules import group_numbers
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Bools, Floats, Ints

SITTING = pd.Timedelta(hours=1)  # One person's rows further apart in time are a second opinion.
_ANIMAL = (
    "scientificname",
    "sex",
    "lifestage",
    "behavior",
    "behaviour",
    "individualid",
    "bboxx",
    "bboxy",
)


def set_aside(sheet: Sheet, animals: Floats, rows: Bools, subject: Ints, is_photo: bool) -> Bools:
    """Those of the `rows` that another opinion replaces. `subject` numbers the photos or events.

    People who classify one photo each describe all of it. In an event, one may add another species.
    """
    table = pd.DataFrame({"subject": subject, "animals": animals})
    table = table[rows & table["subject"].where(rows).duplicated(keep=False)]
    found = np.zeros(len(rows), np.bool_)
    if table.empty:
        return found
    table["person"] = group_numbers(sheet, "classifiedby")[table.index]
    table["species"] = group_numbers(sheet, "scientificname")[table.index]
    table["kind"] = group_numbers(sheet, *_ANIMAL)[table.index]
    table["time"] = _times(sheet)[table.index]

    # A person who comes back to a photo, or to the same animals of an event, corrects the old rows.
    revisited = ["subject", "person"] if is_photo else ["subject", "person", "kind"]
    corrected = table.groupby(revisited)["time"].transform("max") - table["time"] > SITTING
    if is_photo:
        # Rows that agree in everything are one opinion, unless each could be one animal of several.
        same = table.duplicated(["subject", "person", "kind", "animals"], keep="last")
        corrected |= same & (table["animals"] > 1)
        single = np.isin(
            np.arange(len(rows)), table.index[same & ~corrected & (table["animals"] == 1)]
        )
        sheet.caution(
            "a photo has rows of one animal that agree in everything, and they are added up: "
            "{}. If they are several people's opinions, fill in classifiedBy.",
            single,
        )
    found[table.index[corrected]] = True
    table = table[~corrected]
    found[table.index[_outvoted(table, ["subject"] if is_photo else ["subject", "species"])]] = True
    return found


def _outvoted(table: pd.DataFrame, keys: list[str]) -> Bools:
    """Within each group of `keys`, one person's rows are kept: the latest of the majority."""
    # An opinion is a count for each species. A weight for each species makes that one number.
    weights = pd.util.hash_array(table["species"].to_numpy()) % 1_000_003 + 1
    table = table.assign(opinion=weights * table["animals"], place=table.index)
    votes = table.groupby([*keys, "person"], as_index=False).agg(
        opinion=("opinion", "sum"), time=("time", "max"), place=("place", "max")
    )
    votes["support"] = votes.groupby([*keys, "opinion"])["person"].transform("size")
    chosen = (
        votes.sort_values(["support", "time", "place"], na_position="first").groupby(keys).tail(1)
    )
    indexes = [pd.MultiIndex.from_frame(one[[*keys, "person"]]) for one in (table, chosen)]
    return np.asarray(~indexes[0].isin(indexes[1]))


def _times(sheet: Sheet) -> "pd.Series[pd.Timestamp]":
    column = sheet.column("classificationtimestamp")
    texts = [""] if column is None else sheet.texts(column)
    codes = np.zeros(len(sheet.rows), np.int32) if column is None else sheet.columns[column].codes
    return pd.Series(pd.to_datetime(texts, errors="coerce", utc=True, format="ISO8601")[codes])
