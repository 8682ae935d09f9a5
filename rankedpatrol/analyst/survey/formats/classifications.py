"""Several opinions on one photo or event, of which one counts."""

import numpy as np
import pandas as pd

from rankedpatrol.analyst.survey.formats.rules import numbered
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Bools, Floats, Ints

SITTING = pd.Timedelta(hours=1)  # One person's rows that lie further apart are a second opinion.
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


def set_aside(sheet: Sheet, animals: Floats, rows: Bools, thing: Ints, is_photo: bool) -> Bools:
    """Those of the `rows` that another opinion on the same `thing` replaces.

    People who classify one photo each describe all of it. In an event, one may add another species.
    """
    table = pd.DataFrame({"thing": thing, "animals": animals})
    table = table[rows & table["thing"].where(rows).duplicated(keep=False)]
    found = np.zeros(len(rows), np.bool_)
    if table.empty:
        return found
    table["person"] = numbered(sheet, "classifiedby")[table.index]
    table["species"] = numbered(sheet, "scientificname")[table.index]
    table["kind"] = numbered(sheet, *_ANIMAL)[table.index]
    table["time"] = _times(sheet)[table.index]

    # A person who comes back to a photo, or to the same animals of an event, corrects the old rows.
    revisited = ["thing", "person"] if is_photo else ["thing", "person", "kind"]
    corrected = table.groupby(revisited)["time"].transform("max") - table["time"] > SITTING
    if is_photo:
        # Rows that agree in everything are one opinion, unless each could be one animal of several.
        same = table.duplicated(["thing", "person", "kind", "animals"], keep="last")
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
    found[table.index[_outvoted(table, ["thing"] if is_photo else ["thing", "species"])]] = True
    return found


def _outvoted(table: pd.DataFrame, subject: list[str]) -> Bools:
    """The rows of everyone but the latest person to hold a subject's commonest opinion."""
    weights = pd.util.hash_array(table["species"].to_numpy()) % 1_000_003 + 1
    table = table.assign(opinion=weights * table["animals"], place=table.index)
    votes = table.groupby([*subject, "person"], as_index=False).agg(
        opinion=("opinion", "sum"), time=("time", "max"), place=("place", "max")
    )
    votes["support"] = votes.groupby([*subject, "opinion"])["person"].transform("size")
    chosen = (
        votes.sort_values(["support", "time", "place"], na_position="first")
        .groupby(subject)
        .tail(1)
    )
    keys = [pd.MultiIndex.from_frame(one[[*subject, "person"]]) for one in (table, chosen)]
    return np.asarray(~keys[0].isin(keys[1]))


def _times(sheet: Sheet) -> "pd.Series[pd.Timestamp]":
    column = sheet.column("classificationtimestamp")
    texts = [""] if column is None else sheet.texts(column)
    codes = np.zeros(len(sheet.rows), np.int32) if column is None else sheet.columns[column].codes
    return pd.Series(pd.to_datetime(texts, errors="coerce", utc=True, format="ISO8601")[codes])
