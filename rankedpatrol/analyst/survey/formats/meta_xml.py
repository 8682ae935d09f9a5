"""How the files of a Darwin Core archive or a GBIF download are written."""

import codecs
import dataclasses
import io

from rankedpatrol.analyst.tables.containers import Bundle, Member
from rankedpatrol.analyst.tables.reader import naming
from rankedpatrol.analyst.tables.sources import MAX_COLUMNS, Dialect
from rankedpatrol.analyst.tables.xml_stream import Attributes, walk

STANDARD_NAMES = {"Occurrence": "occurrence.txt", "Event": "event.txt"}


def unquoted(start: bytes) -> Dialect | None:
    """These are separated by tabs whatever their name, and a quotation mark is only text."""
    headings = start.removeprefix(codecs.BOM_UTF8).split(b"\n")[0].strip().split(b"\t")
    marks = {b"gbifID", b"occurrenceID", b"basisOfRecord", b"occurrenceStatus"}
    return Dialect("\t", quoted=False) if len(headings) > 1 and marks & set(headings) else None


def as_described(bundle: Bundle) -> Bundle:
    """Apply an archive's meta.xml, which names its files and their columns."""
    for meta in bundle.matching("meta.xml")[:1]:
        with naming(meta.name):
            described = _tables(meta.read())

        def renamed(member: Member, meta: Member = meta, known: _Tables = described) -> Member:
            for location, (name, dialect) in known.items():
                if member.path == meta.path.parent / location:
                    return dataclasses.replace(
                        member, path=meta.path.with_name(name), dialect=dialect
                    )
            return member

        given = bundle.given and renamed(bundle.given)
        return Bundle(bundle.name, list(map(renamed, bundle.members)), given)
    return bundle


_Tables = dict[str, tuple[str, Dialect]]


def _tables(xml: bytes) -> _Tables:
    """For each file of occurrences or events: its standard name, and its dialect."""
    found: _Tables = {}
    tags: list[tuple[str, Attributes]] = []
    locations: list[str] = []

    def end(tag: str, text: str) -> None:
        if tag == "location":
            locations.append(text.strip())
        elif tag in ("core", "extension"):
            first = max(k for k, (opened, _) in enumerate(tags) if opened == tag)
            name = STANDARD_NAMES.get(tags[first][1].get("rowType", "").rpartition("/")[2])
            # A GBIF download repeats its core as an extension, as the publishers sent it.
            if name and all(name != taken for taken, _ in found.values()):
                dialect = _dialect(tags[first][1], tags[first + 1 :], name == "event.txt")
                found.update(dict.fromkeys(locations, (name, dialect)))
            locations.clear()

    walk(io.BytesIO(xml), lambda tag, attributes: tags.append((tag, attributes)), end)
    return found


def _dialect(table: Attributes, tags: list[tuple[str, Attributes]], of_events: bool) -> Dialect:
    titles, constants = {}, {}
    for tag, given in sorted(tags, key=lambda pair: pair[0] != "field"):
        term = given.get("term", "").rpartition("/")[2]
        if "index" not in given and "default" in given:
            constants[term] = given["default"]
        elif tag == "field" and "index" in given:
            titles[int(given["index"])] = term
        elif tag == "coreid" or (tag == "id" and of_events):  # What joins occurrences to events.
            titles[int(given["index"])] = "coreid"
    width = min(max(titles, default=0) + 1, MAX_COLUMNS)
    delimiter = table.get("fieldsTerminatedBy", ",").replace("\\t", "\t")
    if len(delimiter) != 1:
        raise ValueError(f"it separates fields by {delimiter!r}, and not by one character")
    return Dialect(
        delimiter,
        quoted=bool(table.get("fieldsEnclosedBy", '"')),
        header=[*(titles.get(k, "") for k in range(width)), *constants],
        skip=int(table.get("ignoreHeaderLines", 0)),
        constants=list(constants.values()),
    )
