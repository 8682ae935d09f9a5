"""Points that cannot be used, each left out with a warning: no fix, no date, or a wrong date."""

import datetime

import numpy as np
import pandas as pd

from rankedpatrol.analyst.patrols import stamps
from rankedpatrol.analyst.patrols.points import DatedPoints
from rankedpatrol.analyst.tables import wrong_dates
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol_env.arrays import Bools, Ints

# A few points that lie this many days from all others of their path have a wrong date.
STRAY_IN_A_TRACK, STRAY_IN_A_PATROL = 7, 300
LEAP = 30  # Days between two points of a track that are worth a warning.
SPIKE = 4 * 3600  # Seconds by which one point of a track may differ from both its neighbours.


def drop_unusable(points: DatedPoints, left_out: set[str], findings: Findings) -> None:
    """`left_out` are the patrols that the user's `where` removed. Their tracks go too."""
    if points.is_track:
        removed = np.array([name in left_out for name in points.paths], np.bool_)
        points.table = points.table[~removed[points.table["path"]]]
    points.drop(points.table["x"].isna(), "no GPS fix", findings)
    points.drop(points.table["day"] == stamps.NO_DAY, "no date", findings)
    points.drop(
        points.table["day"] == stamps.IMPOSSIBLE_DAY, "an impossible date or time", findings
    )


def drop_far_off_dates(records: list[DatedPoints], findings: Findings) -> None:
    days = _days(records)
    wrong, doubtful = wrong_dates.judged(days)
    if wrong and sum(period.n_days for period in wrong) == len(days):
        raise ValueError(
            f"every date is impossible: {', '.join(map(str, wrong))}. Correct the dates, or the "
            "clock that wrote them"
        )
    for one in records:
        for period in wrong:
            within = one.table["day"].between(period.first, period.last)
            if within.any():
                own = wrong_dates.span(one.table["day"][within].to_numpy())
                one.drop(within, f"an impossible or far-off date ({own})", findings)
        elsewhere = [] if one.is_track else [other for other in records if other is not one]
        one.drop(_strays(one, elsewhere), "a date far from the rest of their patrol", findings)
        if one.is_track:
            one.drop(_spikes(one.table), "a time far from their neighbours'", findings)
            _check_leaps(one, findings)
        _check_last_days(one, findings)
        for period in doubtful:
            if count := one.table["day"].between(period.first, period.last).sum():
                findings.caution(
                    f"{one.name}: {count:,} points lie in {period}, years from the other records. "
                    "They are used; if a clock was wrong, correct them or leave the file out."
                )


def tell_span(records: list[DatedPoints], findings: Findings) -> None:
    days = np.concatenate([_days(records), _days(records, "last_day")])
    if not len(days):
        return
    first, last = (datetime.date.fromordinal(day) for day in (days.min(), days.max()))
    findings.notes.append(f"The dates run from {first} to {last}.")
    if days.max() > wrong_dates.today() + 1:
        findings.caution(f"Some dates, up to {last}, lie in the future. They are used.")


def _days(records: list[DatedPoints], key: str = "day") -> Ints:
    own = (one.table[key][one.table["wanted"]].unique() for one in records if key in one.table)
    return np.setdiff1d(np.concatenate([np.zeros(0, np.int64), *own]), [stamps.NO_DAY])


def _strays(points: DatedPoints, elsewhere: list[DatedPoints]) -> Bools:
    """Up to three points of a track, or one waypoint, that lie apart in time from the rest.

    A waypoint is believed if it names no patrol, or if a file `elsewhere` has its date too.
    """
    gap, most = (STRAY_IN_A_TRACK, 3) if points.is_track else (STRAY_IN_A_PATROL, 1)
    days = points.table.groupby(["path", "day"]).size().reset_index(name="points")
    run = ((days["path"].diff() != 0) | (days["day"].diff() > gap)).cumsum()
    size = days.groupby(run)["points"].transform("sum")
    largest = size.groupby(days["path"]).transform("max")
    odd = days[(size <= most) & (2 * size <= largest) & (days["path"] >= 0)]
    if len(odd) and not points.is_track:
        is_named = np.array(points.paths, object)[odd["path"]] != ""
        odd = odd[is_named & ~odd["day"].isin(_days(elsewhere))]
    if odd.empty:
        return np.zeros(len(points.table), np.bool_)
    keys = [pd.MultiIndex.from_frame(one[["path", "day"]]) for one in (points.table, odd)]
    return np.asarray(keys[0].isin(keys[1]))


def _spikes(track: pd.DataFrame) -> Bools:
    """Single points whose time is hours away from that of two neighbours that agree."""
    step = np.diff(86_400 * track["day"].to_numpy() + track["second"].to_numpy())
    step[np.diff(track["path"]) != 0] = np.nan
    found = np.zeros(len(track), np.bool_)
    found[1:-1] = (abs(step[:-1]) > SPIKE) & (abs(step[:-1] + step[1:]) < SPIKE / 4)
    return found


def _check_leaps(track: DatedPoints, findings: Findings) -> None:
    """A handset may record for a while before it has the right date."""
    leaps = abs(np.diff(track.table["day"])) * (np.diff(track.table["path"]) == 0)
    if leaps.max(initial=0) > LEAP:
        findings.caution(
            f"{track.name}: within one track segment the date leaps by {leaps.max():,} days. Both "
            "parts are used; if the clock was wrong, cut that part out."
        )


def _check_last_days(points: DatedPoints, findings: Findings) -> None:
    """A line's km are shared among its days, so a wrong last day would spread them over years."""
    table = points.table
    if "last_day" not in table:
        return
    length = table["last_day"] - table["day"]
    odd = (length > wrong_dates.YEAR) | ((length < 0) & (table["last_day"] != stamps.NO_DAY))
    if odd.any():
        findings.caution(
            f"{points.name}: {table['line'][odd].nunique():,} lines have an impossible last day, "
            "and count on their first."
        )
    points.table = table.assign(
        last_day=table["last_day"].mask(odd, stamps.NO_DAY),
        last_second=table["last_second"].mask(odd),
    )
