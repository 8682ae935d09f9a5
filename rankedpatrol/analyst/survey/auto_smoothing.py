"""Test each group's counts on held-out sightings: to estimate its density, or to warn."""

import numpy as np

from rankedpatrol.analyst.survey.estimation import blend, habitat
from rankedpatrol.analyst.survey.estimation.bells import bells
from rankedpatrol.analyst.survey.estimation.held_out import HeldOut
from rankedpatrol.analyst.survey.locations import Locations
from rankedpatrol.analyst.survey.placing import Surveyed
from rankedpatrol.analyst.survey.sightings import Sightings
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol.analyst.wording import amount, number_of
from rankedpatrol_env.arrays import Floats
from rankedpatrol_env.geography import planar

REPEATS = 0.1  # A table of totals repeats a location and species in under this share of its rows.
DATES = ("date", "dates", "datetime", "timestamp", "observationdate", "datum", "fecha", "data")


def holds_totals(seen: Sightings, survey: Surveyed) -> bool:
    """Whether a row sums up all that was seen at one of the table's own locations."""
    if not seen.wide and (survey.is_standard or survey.locations.title is None):
        return False
    date = survey.sheet.column(*DATES)
    if date is not None and np.ptp(survey.sheet.columns[date].codes[seen.row]):
        return False  # The dates differ, so a row is one visit.
    pairs = survey.locations.of_row[seen.row] * len(seen.groups) + seen.group
    pairs, rows = np.unique(pairs, return_counts=True)
    species = np.array([name.count("+") + 1 for name in seen.groups])[pairs % len(seen.groups)]
    return bool(np.maximum(rows - species, 0).sum() < REPEATS * rows.sum())


def held_out(
    seen: Sightings, sites: Locations, counts: Floats, are_totals: bool
) -> dict[str, HeldOut]:
    """Each group's sightings. Totals that are not whole animals have none."""
    if are_totals:
        rows = zip(seen.groups, counts, strict=True)
        return {group: HeldOut.of_totals(row) for group, row in rows if (row % 1 == 0).all()}
    site, sightings = sites.of_row[seen.row], {}
    for g, group in enumerate(seen.groups):
        own = (seen.group == g) & (site >= 0)
        sightings[group] = HeldOut.of_rows(site[own], seen.animals[own], len(sites.names))
    return sightings


def noisy_groups(sightings: dict[str, HeldOut], sites: Locations) -> list[str]:
    """Those whose raw counts predict held-out sightings clearly worse than an estimate does."""
    kernels = bells(planar.plane(sites.coordinates, sites.unit))
    return [
        group
        for group, seen in sightings.items()
        if blend.best(seen, kernels).clearly_beats_raw_counts()
    ]


def estimated(
    sightings: dict[str, HeldOut], sites: Locations, features: Floats | None, findings: Findings
) -> dict[str, Floats]:
    """Each group's (N,) animals. The notes say what was chosen."""
    kernels = bells(planar.plane(sites.coordinates, sites.unit))
    covariates, animals = habitat.covariates(features), {}
    if not kernels:
        findings.notes.append("Too few locations have distinct coordinates to smooth the counts.")
    for group, seen in sightings.items():
        chosen = blend.best(seen, kernels, covariates)
        animals[group] = chosen.animals
        choice = _in_words(chosen, sites.unit is not None, covariates is not None)
        findings.notes.append(f"{group}: {choice}")
    return animals


def _in_words(chosen: blend.Blend, in_metres: bool, has_features: bool) -> str:
    seen, by_bell = chosen.seen, chosen.proportions[1:-1]
    # Rounding the running totals makes the percentages add up to 100.
    totals = np.round(100 * np.cumsum(chosen.proportions))
    raw, smoothed, background = totals[0], totals[-2] - totals[0], 100 - totals[-2]
    sightings, places = round(seen.times.sum()), int(np.count_nonzero(seen.counts))
    nearby = ""
    if smoothed:
        width = np.exp(np.average(np.log([bell.width for bell in chosen.bells]), weights=by_bell))
        distance = _distance(float(f"{width:.2g}"), in_metres)
        nearby = f", {smoothed:.0f}% counts smoothed over about {distance},"
    text = (
        f"{number_of(sightings, 'sighting')} at {number_of(places, 'location')}. Its density is "
        f"{raw:.0f}% raw counts{nearby} and {background:.0f}% spread over the whole park. That "
        f"moves {chosen.moved:.0%} of the animals."
    )
    if chosen.uses_habitat:
        return f"{text} The features help, so it favours suitable ground."
    return f"{text} The features did not clearly help, and are not used." if has_features else text


def _distance(length: float, in_metres: bool) -> str:
    if not in_metres:
        return f"{amount(length)} of the coordinates' units"
    return f"{amount(length / 1000)} km" if length >= 1000 else f"{amount(length)} m"
