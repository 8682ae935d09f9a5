"""How the files of a Darwin Core archive or a GBIF download are written."""

import codecs
import dataclasses
import io

from rankedpatrol.analyst.tables import decoding
from rankedpatrol.analyst.tables.containers import Bundle, Member
from rankedpatrol.analyst.tables.reader import naming
from rankedpatrol.analyst.tables.sources import MAX_COLUMNS, Dialect
from rankedpatrol.analyst.tables.xml_stream import Attributes, walk
from rankedpatrol_env.support import checks

STANDARD_NAMES = {
    "Occurrence": "occurrence.txt",
    "SimpleDarwinRecord": "occurrence.txt",
    "Event": "event.txt",
    "Taxon": "taxon.txt",
}
# The heading of the ids that join an extension to the core, by the kind of core.
JOINS = {"Event": "coreid", "Taxon": "coreTaxonID"}


def unquoted(start: bytes) -> Dialect | None:
    """These are separated by tabs whatever their name, and a quotation mark is only text."""
    headings = start.removeprefix(codecs.BOM_UTF8).split(b"\n")[0].strip().split(b"\t")
    marks = {b"gbifID", b"occurrenceID", b"basisOfRecord", b"occurrenceStatus"}
    return Dialect("\t", quote="") if len(headings) > 1 and marks & set(headings) else None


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

        held = {member.path for member in bundle.members}
        found = {name for at, (name, _) in described.items() if meta.path.parent / at in held}
        for location, (name, _) in () if bundle.given else described.items():
            if name in found and meta.path.parent / location not in held:
                raise ValueError(
                    f"{meta.name} lists {location!r}, which is missing; download the archive again"
                )
        given = bundle.given and renamed(bundle.given)
        return Bundle(bundle.name, list(map(renamed, bundle.members)), given)
    return bundle


_Tables = dict[str, tuple[str, Dialect]]


def _tables(xml: bytes) -> _Tables:
    """For each file of occurrences, events or taxa: its standard name, and its dialect."""
    described: list[tuple[str, Attributes, list[tuple[str, Attributes]], list[str]]] = []

    def start(tag: str, attributes: Attributes) -> None:
        if tag in ("core", "extension"):
            described.append((tag, attributes, [], []))
        elif described:
            described[-1][2].append((tag, attributes))

    def end(tag: str, text: str) -> None:
        if tag == "location" and described:
            described[-1][3].append(text.strip())

    walk(io.BytesIO(decoding.as_utf8(xml, "latin-1", ())[0]), start, end)
    core = next((_kind(table) for tag, table, _, _ in described if tag == "core"), "")
    found: _Tables = {}
    for _, table, fields, locations in described:
        name = STANDARD_NAMES.get(_kind(table))
        # A GBIF download repeats its core as an extension, as the publishers sent it.
        if name and all(name != taken for taken, _ in found.values()):
            found.update(dict.fromkeys(locations, (name, _dialect(table, fields, JOINS.get(core)))))
    return found


def _kind(table: Attributes) -> str:
    return table.get("rowType", "").rpartition("/")[2]


def _dialect(table: Attributes, tags: list[tuple[str, Attributes]], join: str | None) -> Dialect:
    titles: dict[int, str] = {}
    constants, defaults, repeated = {}, {}, {}
    for tag, given in sorted(tags, key=lambda pair: pair[0] != "field"):
        term = given.get("term", "").rpartition("/")[2]
        if "index" not in given:
            if "default" in given:
                constants[term] = given["default"]
            continue
        index = checks.index("a field's index", _whole(given["index"]), MAX_COLUMNS)
        if tag == "field" and index in titles:
            repeated[term] = index
        elif tag == "field":
            titles[index] = term
            if "default" in given:
                defaults[index] = given["default"]
        elif tag in ("id", "coreid") and join is not None:
            titles[index] = join
    delimiter = table.get("fieldsTerminatedBy", ",").replace("\\t", "\t")
    quote = table.get("fieldsEnclosedBy", '"')
    if len(delimiter) != 1 or len(quote) > 1:
        raise ValueError(
            f"it separates fields by {delimiter!r} and quotes them in {quote!r}; each must be one "
            "character"
        )
    return Dialect(
        delimiter,
        quote,
        header=[
            *(titles.get(k, "") for k in range(max(titles, default=0) + 1)),
            *repeated,
            *constants,
        ],
        skip=_whole(table.get("ignoreHeaderLines") or "0"),
        constants=list(constants.values()),
        defaults=defaults,
        repeated=list(repeated.values()),
        encoding=table.get("encoding"),
    )


def _whole(text: str) -> int:
    if not text.strip().isdecimal():
        raise ValueError(f"it has {text!r} where a whole number belongs")
    return int(text)
