"""Walks are in km. A log's effort may be in hours, and so is the time to be spent searching."""

from typing import NamedTuple

from rankedpatrol.analyst.patrols.log import PatrolLog
from rankedpatrol.analyst.tables.findings import Findings
from rankedpatrol.analyst.wording import option
from rankedpatrol_env.support import checks

UNITS = ("km", "hours")
USUAL_PACE = 2.0  # Km in an hour of a foot patrol that looks for snares. It is only a guess.


class Pace(NamedTuple):
    km_an_hour: float
    unit: str  # Of effort.

    @property
    def effort_of_a_km(self) -> float:
        return 1.0 if self.unit == "km" else 1 / self.km_an_hour


def choose(pace: float | None, unit: str | None, log: PatrolLog, findings: Findings) -> Pace:
    """From what the user gave, or else from the log. Each guess is reported."""
    speed = USUAL_PACE if pace is None else checks.number(option("pace"), pace, 0.1, 100)
    if unit is not None:
        checks.one_of(option("effort_unit"), unit, UNITS)
        if log.unit not in (None, unit):
            findings.caution(
                f"The log's effort seems to be in {log.unit}, but is taken to be in {unit}, "
                f"because of {option('effort_unit')}."
            )
    elif (unit := log.unit) not in (None, *UNITS):
        raise ValueError(
            f"the log's effort is in {unit}, and walks can only be planned on km or hours. Convert "
            f"it and the {option('effort_levels')}; or if its heading is wrong, set "
            f"{option('effort_unit')}"
        )
    elif unit is None:
        tell = findings.caution if log.n_rounds else findings.notes.append
        tell(
            "Effort is taken to be in km, as the walks are. If the log and the effort levels are "
            f"in hours, set {option('effort_unit', 'hours')}; {option('effort_unit', 'km')} "
            "confirms km."
        )
    if unit == "hours":
        tell = findings.caution if pace is None else findings.notes.append
        tell(
            f"Effort is in hours, and teams are taken to walk {speed:g} km an hour "
            f"({option('pace')})."
        )
    else:
        findings.notes.append(
            f"Times for searching are at {speed:g} km an hour ({option('pace')})."
        )
    return Pace(speed, unit or "km")
