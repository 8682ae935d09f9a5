"""Columns that name people. Their values are no finds, and are printed only on request."""

import re

from rankedpatrol.analyst.tables import names

_PERSON = re.compile(
    r"observ(er|ateur|ador)|beobachter|ranger|guard|garde|scout|leader|member|membr[eo]|miembro|chef|"
    r"jefe|staff|employ|pilot|author|user|person|suspect|team|equip[aeo](?!m)|signat|respons|contact|"
    r"phone|mail|reporter|recorder|creator|collector|enumerator|surveyor|informant|officer|brigade|"
    r"squad|crew|participant|callsign|owner|petugas|anggota|pelapor|pengamat|^agents?$|^patrolmem|"
    r"^(full|first|last|sur)(name|nom|nome)s?$"
)
_BY = {"by", "par", "por", "oleh", "von", "who"}
_BY_AS_ONE_WORD = re.compile(r"(ed|en|nd)by|edb$")  # As `reportedby`, or cut short in a shapefile.
_RECORDING = re.compile(
    r"report|rapport|lapor|record|regist|catat|observ|creat|enter|saisi|collect|submit|updat|modif|"
    r"edit|logg|sign|found|trouv|encontr|temu|seen|remov|patrol|\bled\b|made|done|check|verif"
)
_WHAT_THEY_DID = re.compile(
    r"action|activit|observation|finding|type|categor|threat|response|gear|weapon"
)
_A_WHOLE_TEAM = re.compile(
    r"team(?!member)|equip|brigade|squad|crew|leader|chef|jefe|pilot|suspect"
)


def may_name_people(title: str) -> bool:
    """Whether a column may name people, in several languages. In doubt, it may."""
    heading = names.heading(title)
    is_a_name = re.fullmatch("(name|nom|nome)s?", heading)
    return bool(_says_by(title) or is_a_name or _PERSON.search(heading))


def names_who_patrolled(title: str) -> bool:
    """Whether a column names those who patrolled or made the record.

    `Reported by` and `Ranger 1` do. `Injured by` and `Ranger action` do not.
    """
    if _says_by(title):
        return bool(_RECORDING.search(" ".join(names.words(title))))
    heading = names.heading(title)
    return bool(_PERSON.search(heading) and not _WHAT_THEY_DID.search(heading))


def names_one_member(title: str) -> bool:
    return names_who_patrolled(title) and not _A_WHOLE_TEAM.search(names.heading(title))


def _says_by(title: str) -> bool:
    return bool(
        _BY.intersection(names.words(title)) or _BY_AS_ONE_WORD.search(names.heading(title))
    )
