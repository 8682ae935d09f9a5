"""The round of each row of a log."""

import datetime
import itertools
import re

import numpy as np
import pandas as pd

from rankedpatrol.analyst.tables import dates, names, numeric, wrong_dates
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol_env.arrays import Ints

YEAR, MONTH = {"year", "yr", "annee", "ano", "jahr"}, {"month", "mois", "mes", "monat"}
PART = re.compile(r"\d{1,3}|\w+ ?\d\d?|[^\W\d]+\.?")  # Such as `7`, `week 7` or `July`.
WITHIN_A_MONTH = {"day": 31, "date": 31, "week": 5}  # The most that each can then be.


def column(sheet: Sheet) -> int:
    """The column of rounds, joined with the year and the month if those stand apart."""
    year, month = _year(sheet), sheet.column(*sorted(MONTH))
    finer = sheet.column(*WITHIN_A_MONTH) is not None
    when = sheet.find(names.ROUND, (month,) if finer else ())
    if when is None:
        when = sheet.require(names.ROUND) if month is None else month
    if when == year or not sheet.where(when, PART.fullmatch).all():
        return when
    outer, number = year, re.compile("[^0-9]")
    most = max(int(number.sub("", text) or 0) for text in [*sheet.texts(when), ""])
    if month is not None and most <= WITHIN_A_MONTH.get(names.heading(sheet.header[when]), -1):
        if year is None:
            outer = sheet.joined("month", month, month, lambda _, text: _months("0", text))
        else:
            outer = sheet.joined("year and month", year, month, _months)
    if outer is None:
        return when
    title = f"{sheet.header[outer]} and {sheet.header[when]}"
    if when == month:
        return sheet.joined(title, outer, when, dates.within_year)
    return sheet.joined(title, outer, when, lambda one, part: f"{one} #{number.sub('', part)}")


def _months(year: str, month: str) -> str:
    """As one number that sorts them: 202503."""
    return "{}{:0>2}".format(*dates.within_year(year, month).rsplit("-", 1))


def _year(sheet: Sheet) -> int | None:
    """`year`, or else a column such as `Patrol year` that holds years."""
    named = (k for k, title in enumerate(sheet.header) if YEAR.intersection(names.words(title)))
    others = (k for k in named if sheet.where(k, re.compile(r"(19|20)\d\d").fullmatch).all())
    exact = sheet.column(*sorted(YEAR))
    return next(others, None) if exact is None else exact


def check_years(sheet: Sheet, when: int, rounds: Ints, location: Ints) -> None:
    """Months or weeks with no year: warn if they run backwards, or come round again at a place."""
    words = set(names.words(sheet.header[when]))
    if words & YEAR or not words & {*MONTH, "week"} or not len(rounds):
        return
    if not sheet.where(when, re.compile(f"{PART.pattern}|\\d+ #\\d+").fullmatch).all():
        return
    visits = pd.DataFrame({"location": location, "round": rounds}).sort_values(
        "location", kind="stable"
    )
    runs = visits[visits.diff().ne(0).any(axis=1)]
    turns_the_year = (
        sheet.holds_numbers(when) and (np.diff(numeric.amounts(sheet, when)) < -8).any()
    )
    if turns_the_year or runs.duplicated().any():
        sheet.caution(
            f"{sheet.header[when]!r} has no year, so those of different years count as one. If "
            "there are several, add a column 'year'."
        )


def of_rows(sheet: Sheet, column: int, order: str | None) -> Ints:
    """Each row's round, from 0. A round is a distinct date or number."""
    cells, codes = sheet.columns[column]
    reading = dates.in_one_order(
        cells,
        order,
        dated=names.heading(sheet.header[column]) not in names.ROUND.tiers[0],
        error=lambda k, problem: sheet.error(codes == k, column, problem),
        same=lambda one, other: _ranks(one) == _ranks(other),  # Only the rounds' order matters.
    )
    moments = [moment for moment in reading if moment is not None]
    if len(moments) < len(reading):
        unread = np.array([moment is None for moment in reading])[codes]
        problem = "{} is not a date or a round number; write it as 2025-03-31 or as 7"
        raise sheet.error(unread, column, problem)
    if (odd := np.array([kind != moments[0][0] for kind, _ in moments], np.bool_)).any():
        raise sheet.error(odd[codes], column, f"{{}} is not a {moments[0][0]}, as the first is")
    ranks = np.array(_ranks(reading), np.int64)
    if moments and moments[0][0] in ("date", "month"):
        _tell_span(sheet, column, moments, ranks)
    return np.asarray(ranks[codes])


def _ranks(reading: dates.Moments) -> list[int]:
    place = {moment: k for k, moment in enumerate(sorted(set(filter(None, reading))))}
    return [-1 if moment is None else place[moment] for moment in reading]


def _tell_span(sheet: Sheet, column: int, moments: list[dates.Moment], ranks: Ints) -> None:
    texts, codes = sheet.texts(column), sheet.columns[column].codes
    sheet.note(f"the rounds run from {texts[ranks.argmin()]} to {texts[ranks.argmax()]}.")
    days = np.array([datetime.date(max(key[0], 1), key[1], 1).toordinal() for _, key in moments])
    for period in itertools.chain(*wrong_dates.judged(days)):
        sheet.caution(
            "the date is unlikely, or years from the rest, in {}. It counts as a round all the "
            "same.",
            ((days >= period.first) & (days <= period.last))[codes],
        )
