"""Records that count once, though overlapping files or each member of a team repeat them."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Bools

_MEMBER = re.compile(
    r"(patrol|team)?(member|membre|miembro|membro|anggota|employee|ranger|scout|staff|ecoguard)"
    r"(id|name|nam|na|no|code)?"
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
    return [k for k, title in enumerate(sheet.header) if _MEMBER.fullmatch(names.heading(title))]
