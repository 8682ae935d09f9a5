"""The animals of each group at each location."""

import numpy as np

from rankedpatrol.analyst.survey import smoothing
from rankedpatrol.analyst.survey.locations import Locations
from rankedpatrol.analyst.survey.sightings import Sightings
from rankedpatrol.analyst.tables.findings import listing, rows_in_words
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.arrays import Floats

FEW_RECORDS = 20


def counted(sheet: Sheet, seen: Sightings, sites: Locations, smooth: float | str | None) -> Floats:
    """(G, N) animals."""
    site = sites.of_row[seen.row]
    counts = np.zeros((len(seen.groups), len(sites.names)))
    np.add.at(counts, (seen.group[site >= 0], site[site >= 0]), seen.animals[site >= 0])
    if (empty := ~counts.any(axis=1)).any():
        raise _no_animals(sheet, seen, int(empty.argmax()))
    records = np.bincount(seen.group[site >= 0], minlength=len(counts)).tolist()
    # A row of a wide table sums up many records, so there the animals are counted too.
    few = [
        f"{name} ({count})"
        for name, count, animals in zip(seen.groups, records, counts.sum(axis=1), strict=True)
        if 0 < count < FEW_RECORDS and not (seen.wide and animals >= FEW_RECORDS)
    ]
    if few:
        could_smooth = smooth is None and sites.unit is not None
        advice = f" {option('smooth', '2km')} would spread them out." if could_smooth else ""
        sheet.caution(
            f"few records for {listing(few)}, so a plan will lean on the very places where they "
            f"happened to be seen.{advice}"
        )
    if smooth is None:
        return counts
    return smoothing.smoothed(counts, sites, smooth, sheet.findings)


def _no_animals(sheet: Sheet, seen: Sightings, group: int) -> ValueError:
    rows = np.isin(np.arange(len(sheet.rows)), seen.row[seen.group == group])
    own = {(name, row) for name, numbers in sheet.row_numbers(rows) for row in numbers}
    lost: dict[str, list[int]] = {}
    for name, row, reason in sorted(sheet.findings.skips):
        if (name, row) in own:
            lost.setdefault(reason, []).append(row)
    causes = [
        f"{rows_in_words(sorted({*numbers}))}, because {why}" for why, numbers in lost.items()
    ]
    cause = (
        f"all its rows were left out: {'; '.join(causes)}"
        if lost
        else "none of its rows counts any"
    )
    return ValueError(
        f"{sheet.name}: the group {seen.groups[group]!r} has no animals at any location, since "
        f"{cause}. Correct the table, or leave the group out of {option('rank')}"
    )
