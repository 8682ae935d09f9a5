"""Files that are not tables: what each is, and what to do with it."""

import io
import re
import zipfile

from rankedpatrol.analyst.tables import containers, workbooks

_MAP = (
    "A boundary goes to import-park --boundary, a map layer to --layer, and patrol tracks to "
    "import-log. For a table, export its attributes and coordinates as CSV"
)
_AS_CSV = "Save its table as CSV"
# How each format that is no table begins, and what to do with it.
OTHER_FORMATS = (
    (rb"\x00\x00\x27\x0a", "a shapefile", _MAP),
    (rb"II[*+]\x00|MM\x00[*+]", "a GeoTIFF or another TIFF image", "A raster goes to --layer"),
    (rb"SQLite format 3\x00", "a GeoPackage or another SQLite database", _MAP),
    (rb"PAR1", "a Parquet file", _AS_CSV + ", as with pandas.read_parquet(...).to_csv(...)"),
    (rb"[\x03\x83\x8b].[\x01-\x0c][\x01-\x1f].{3}\x00", "a dBase table", _AS_CSV),
    (rb"\x1f\x8b", "compressed with gzip, or saved by R", "Unpack it, or save its table as CSV"),
    (rb"Rar!\x1a|7z\xbc\xaf", "a RAR or 7z archive", "Unpack it first"),
    (rb"%PDF-", "a PDF", _AS_CSV),
    (rb"\s*<.*<gpx\b|\s*<gpx\b", "a GPX file", "`rankedpatrol import-log` makes a log from tracks"),
    (rb"\s*<.*<kml\b|\s*<kml\b", "a KML file", _MAP),
    (rb"\s*<(\?xml|!DOCTYPE|html\b|\w+ xmlns)", "an XML or HTML file", _AS_CSV),
    (rb'\s*\{.*"(Feature|FeatureCollection|Polygon)"', "a GeoJSON file", _MAP),
    (rb'\s*(\{\s*"|\[\s*\{)', "a JSON file", _AS_CSV),
)


def refuse(data: bytes) -> None:
    head = data[:2000].removeprefix(b"\xef\xbb\xbf")
    for start, kind, remedy in OTHER_FORMATS:
        if re.match(start, head, re.DOTALL):
            raise ValueError(f"it is {kind}, and not a CSV file or a workbook. {remedy}")
    if data.startswith(containers.ZIP) and zipfile.is_zipfile(file := io.BytesIO(data)):
        with zipfile.ZipFile(file) as archive:
            if not workbooks.is_workbook(archive):
                raise ValueError("it is a zip within a zip; unpack it first")
