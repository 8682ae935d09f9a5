"""Records that count once, though overlapping files or each member of a team repeat them."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.tables import names, people
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Bools

_RECORD_ID = re.compile(
    r"(record|observation|event|sighting|occurrence|report|incident|global)(uu)?id|uuid|serialnumber"
)


def first_copies(
    keys: Sequence[np.ndarray], sources: np.ndarray, within_sources: Bools | bool = False
) -> Bools:
    """Of the rows with the same keys, keep as many as any one source has.

    A source is a file, or a member of a team. If file A has a row twice and file B has it once, two
    are kept. Where `within_sources` holds, a source's own repeats are copies too.
    """
    hashes = np.zeros(len(sources), np.uint64)
    for key in keys:
        hashes = pd.util.hash_array(hashes) ^ pd.util.hash_array(key)
    first = ~pd.Index(hashes).duplicated(keep=False)
    shared = pd.DataFrame({"hash": hashes[~first], "source": sources[~first]})
    nth = shared.groupby(["hash", "source"]).cumcount()
    shared["nth"] = np.where(np.broadcast_to(within_sources, first.shape)[~first], 0, nth)
    first[~first] = ~shared.duplicated(["hash", "nth"]).to_numpy()
    return first


def firsts(keys: Sequence[np.ndarray]) -> Bools:
    """Of the rows with the same keys, keep the first."""
    return first_copies(keys, np.zeros(len(keys[0]), np.int8), within_sources=True)


def member_columns(sheet: Sheet) -> list[int]:
    """Those that name one member of a team. SMART can give each record once for each member."""
    return [k for k, title in enumerate(sheet.header) if people.names_one_member(title)]


def id_columns(sheet: Sheet) -> list[int]:
    """Those whose values tell records apart, such as `event_id`. A bare row number does not."""
    return [k for k, title in enumerate(sheet.header) if _RECORD_ID.fullmatch(names.heading(title))]


def hashed(sheet: Sheet, columns: Sequence[int]) -> np.ndarray:
    """A number for each row's texts in these columns, the same in every part of a file."""
    hashes = np.zeros(len(sheet.rows), np.uint64)
    for k in columns:
        texts = np.array(list(map(names.key, sheet.texts(k))), object)
        hashes = pd.util.hash_array(hashes) ^ pd.util.hash_array(texts)[sheet.columns[k].codes]
    return hashes.astype(np.int32)
