"""The animals of each group at each location."""

from collections.abc import Sequence

import numpy as np

from rankedpatrol.analyst.survey import auto_smoothing, smoothing
from rankedpatrol.analyst.survey.estimation.held_out import HeldOut
from rankedpatrol.analyst.survey.locations import Locations
from rankedpatrol.analyst.survey.placing import Surveyed
from rankedpatrol.analyst.survey.sightings import Sightings
from rankedpatrol.analyst.tables.findings import listing, rows_in_words
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.wording import command, number_of, option
from rankedpatrol_env.arrays import Floats

FEW_RECORDS = 20


def counted(sheet: Sheet, seen: Sightings, sites: Locations) -> Floats:
    """(G, N) animals."""
    site = sites.of_row[seen.row]
    counts = np.zeros((len(seen.groups), len(sites.names)))
    np.add.at(counts, (seen.group[site >= 0], site[site >= 0]), seen.animals[site >= 0])
    if (empty := ~counts.any(axis=1)).any():
        raise _no_animals(sheet, seen, int(empty.argmax()))
    return counts


def from_counts(
    counts: Floats,
    survey: Surveyed,
    seen: Sightings,
    sites: Locations,
    features: Floats | None,
    smooth: float | str | None,
) -> tuple[Floats, list[str]]:
    """The animals after any smoothing, and the groups whose counts needed it and did not get it."""
    sheet, findings = survey.sheet, survey.sheet.findings
    is_auto = isinstance(smooth, str) and smooth.strip().lower() == "auto"
    are_totals = auto_smoothing.holds_totals(seen, survey)
    sightings = auto_smoothing.held_out(seen, sites, counts, are_totals)
    if few := _with_few_records(sightings, seen, sites):
        advice = f" {option('smooth', 'auto')} would spread them out." if smooth is None else ""
        leaning = f"a plan will lean on the very places where they happened to be seen.{advice}"
        sheet.caution(
            f"few records for {listing(few)}, so {'the estimate is rough.' if is_auto else leaning}"
        )
    if smooth is None:
        if noisy := auto_smoothing.noisy_groups(sightings, sites):
            findings.caution(noise_warning(noisy))
        return counts, noisy
    if not is_auto:
        return smoothing.smoothed(counts, sites, smooth, findings), []

    auto = option("smooth", "auto")
    if untested := [group for group in seen.groups if group not in sightings]:
        findings.caution(
            f"The totals of {listing(untested)} are not whole animals, so {auto} has no sighting "
            "to hold out, and leaves them as they stand."
        )
    if not sightings:
        return counts, []
    unit = "animal, since the table holds totals" if are_totals else "row"
    findings.notes.append(
        f"{auto} chooses the density that best predicts each sighting from the others. A sighting "
        f"is one {unit}."
    )
    animals = dict(zip(seen.groups, counts, strict=True))
    animals |= auto_smoothing.estimated(sightings, sites, features, findings)
    return np.array(list(animals.values())), []


def noise_warning(groups: Sequence[str]) -> str:
    """`import_park` gives it, and `plan` repeats it."""
    return (
        f"The raw counts of {listing(groups)} predict held-out sightings clearly worse than an "
        "estimate does, so a plan chases the places where animals happened to be seen. Give "
        f"{command('import_park')} {option('smooth', 'auto')}."
    )


def _with_few_records(
    sightings: dict[str, HeldOut], seen: Sightings, sites: Locations
) -> list[str]:
    """Totals that are not whole animals, such as shares, do not show how many records they had."""
    placed = seen.group[sites.of_row[seen.row] >= 0]
    few = []
    for group, rows in zip(seen.groups, np.bincount(placed).tolist(), strict=True):
        if group not in sightings:
            continue
        # A row of a wide table sums up many records, so there the animals are counted.
        count = round(sightings[group].counts.sum()) if seen.wide else rows
        if max(count, rows) < FEW_RECORDS:
            few.append(f"{group} ({number_of(count, 'animal' if seen.wide else 'row')})")
    return few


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
