"""Files that are not tables: what each is, and what to do with it."""

import codecs
import io
import re
import zipfile

from rankedpatrol.analyst.tables import workbooks
from rankedpatrol.analyst.wording import command, option

AS_CSV = "Save its table as CSV"
_SMART_XML = (
    "it is one of SMART's own XML files, such as a patrol export. In SMART, run a Patrol "
    "Observation Query and export it as CSV. For the tracks, export a Patrol Query as a "
    "shapefile"
)
_CYBERTRACKER_JSON = (
    "it is JSON from CyberTracker or SMART Mobile. Import it into SMART, run a Patrol "
    "Observation Query and export that as CSV; or export a report from CyberTracker as CSV"
)
# Keys of CyberTracker's JSON. Other JSON may have `sighting` too, so that needs a second key.
_CYBERTRACKER = re.compile(rb'"(SMART_[A-Z]\w+|sighting|deviceId|ctVersion|appName)"\s*:')


def _known() -> list[tuple[bytes, str, str]]:
    """How each format begins, its name, and the user's next step."""
    as_map = (
        f"A boundary goes to {option('boundary')}, a map layer to {option('layers')}, and patrol "
        f"tracks to {command('import_log')}. For a table, export its attributes and coordinates "
        "as CSV"
    )
    return [
        (rb"\x00\x00\x27\x0a", "a shapefile", as_map),
        (
            rb"II[*+]\x00|MM\x00[*+]",
            "a GeoTIFF or another TIFF image",
            f"A raster goes to {option('layers')}",
        ),
        (rb"SQLite format 3\x00", "a GeoPackage or another SQLite database", as_map),
        (rb"PAR1", "a Parquet file", f"{AS_CSV}, as with pandas.read_parquet(...).to_csv(...)"),
        (rb"[\x03\x83\x8b].[\x01-\x0c][\x01-\x1f].{3}\x00", "a dBase table", AS_CSV),
        (
            rb"\x1f\x8b",
            "compressed with gzip, or saved by R",
            "Unpack it, or save its table as CSV",
        ),
        (rb"Rar!\x1a|7z\xbc\xaf", "a RAR or 7z archive", "Unpack it first"),
        (rb"%PDF-", "a PDF", AS_CSV),
        (
            rb"\s*<.*<gpx\b|\s*<gpx\b",
            "a GPX file",
            f"{command('import_log')} makes a log from tracks",
        ),
        (rb"\s*<.*<kml\b|\s*<kml\b", "a KML file", as_map),
        (rb"\s*<(\?xml|!DOCTYPE|html\b|\w+ xmlns)", "an XML or HTML file", AS_CSV),
        (rb'\s*\{.*"(Feature|FeatureCollection|Polygon)"', "a GeoJSON file", as_map),
        (rb'\s*(\{\s*"|\[\s*\{)', "a JSON file", AS_CSV),
    ]


def of_patrol_software(data: bytes) -> str | None:
    """Words for SMART's or CyberTracker's own files, with what to export in their place."""
    head = _head(data)
    if re.match(rb"\s*<", head) and b"smartconservationsoftware.org" in head[:2000]:
        return _SMART_XML
    if re.match(rb"\s*[{\[]", head) and _is_cybertrackers(head):
        return _CYBERTRACKER_JSON
    return None


def _is_cybertrackers(head: bytes) -> bool:
    keys = set(_CYBERTRACKER.findall(head))
    is_its_own = b"SMART_ObservationType" in keys or b"ctVersion" in keys
    return is_its_own or (b"sighting" in keys and len(keys) > 1)


def _head(data: bytes) -> bytes:
    """Its start. The marks that we look for are ASCII, so UTF-16 only needs its zeros removed."""
    head = data[:20_000].removeprefix(codecs.BOM_UTF8)
    is_utf16 = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return head[2:].replace(b"\0", b"") if is_utf16 else head


def refuse(data: bytes) -> None:
    if refusal := of_patrol_software(data):
        raise ValueError(refusal)
    head = _head(data)[:2000]
    for start, kind, remedy in _known():
        if re.match(start, head, re.DOTALL):
            raise ValueError(f"it is {kind}, and not a CSV file or a workbook. {remedy}")
    if data.startswith(workbooks.ZIP) and zipfile.is_zipfile(file := io.BytesIO(data)):
        with zipfile.ZipFile(file) as archive:
            if not workbooks.is_workbook(archive):
                raise ValueError("it is a zip within a zip; unpack it first")
