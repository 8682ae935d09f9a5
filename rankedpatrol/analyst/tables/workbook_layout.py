"""What a workbook shows that its bare values do not: merged and hidden cells, errors and ids.

python-calamine reads the values, but gives an error or an unsaved formula as an empty cell, and
fills the whole rectangle up to the farthest cell. So the XML is read once for the rest.
"""

import dataclasses
import posixpath
import zipfile
from typing import NamedTuple

from rankedpatrol.analyst.tables.cells import ID_FORMAT, Cell, Unsaved, as_id, in_format
from rankedpatrol.analyst.tables.findings import Refusal
from rankedpatrol.analyst.tables.xml_stream import Attributes, walk


class Merge(NamedTuple):
    rows: range
    columns: range


@dataclasses.dataclass
class Layout:
    """Rows and columns count from 0."""

    shown: dict[int, dict[int, Cell]] = dataclasses.field(default_factory=dict)  # By row, column.
    merged: list[Merge] = dataclasses.field(default_factory=list)
    hidden_rows: list[range] = dataclasses.field(default_factory=list)
    hidden_columns: list[range] = dataclasses.field(default_factory=list)
    height: int = 0
    width: int = 0
    filled: int = 0

    def fill(self, row: int, column: int, shown: Cell | None = None) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        self.filled += 1
        if shown is not None:
            self.shown.setdefault(row, {})[column] = shown

    def check_size(self) -> None:
        if self.height * self.width > 10**7 + 20 * self.filled:
            raise Refusal(
                f"its {self.filled:,} cells are spread over {self.height:,} rows and "
                f"{self.width:,} columns. Delete what lies far from the table, or save it as CSV"
            )


def _tags(archive: zipfile.ZipFile, member: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    if member in archive.namelist():
        with archive.open(member) as file:
            walk(file, lambda tag, attributes: found.append((tag, _bare(attributes))))
    return found


def _bare(attributes: Attributes) -> Attributes:
    return {key.rpartition(":")[2]: value for key, value in attributes.items()}


def _is_on(flag: str | None) -> bool:
    return flag in ("1", "true")


def _place(reference: str) -> tuple[int, int]:
    letters, column = reference.rstrip("0123456789"), 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - 64
    return int(reference[len(letters) :]) - 1, column - 1


def xlsx_layout(archive: zipfile.ZipFile, name: str) -> Layout:
    book = _tags(archive, "xl/workbook.xml")
    link = next(a["id"] for tag, a in book if tag == "sheet" and a["name"] == name)
    links = _tags(archive, "xl/_rels/workbook.xml.rels")
    target = next(a["Target"] for _, a in links if a.get("Id") == link)
    scan = _XlsxScan(_id_formats(_tags(archive, "xl/styles.xml")))
    with archive.open(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")) as file:
        walk(file, scan.start, scan.end)
    # Some libraries store 0 for every formula, and ask Excel to work them out when it opens.
    if not scan.has_results and any(_is_on(a.get("fullCalcOnLoad")) for _, a in book):
        for row, column, formula in scan.zeros:
            scan.layout.fill(row, column, Unsaved(f"={formula}"))
    return scan.layout


def _id_formats(styles: list[tuple[str, Attributes]]) -> dict[str, str]:
    """The styles that show 7 as 007 or CT07, with their codes."""
    codes = {a["numFmtId"]: a.get("formatCode", "") for tag, a in styles if tag == "numFmt"}
    tags = [tag for tag, _ in styles]
    after = styles[tags.index("cellXfs") :] if "cellXfs" in tags else []
    used = [codes.get(a.get("numFmtId", ""), "") for tag, a in after if tag == "xf"]
    return {str(k): code for k, code in enumerate(used) if ID_FORMAT.fullmatch(code)}


class _XlsxScan:
    def __init__(self, id_formats: dict[str, str]) -> None:
        self.layout, self._id_formats = Layout(), id_formats
        self.zeros: list[tuple[int, int, str]] = []  # Formulas whose stored result is 0.
        self.has_results = False
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._texts: dict[str, str] = {}

    def start(self, tag: str, given: Attributes) -> None:
        if tag == "c":
            self._cell, self._texts = given, {}
            place = _place(given["r"]) if "r" in given else (self._row, self._column + 1)
            self._row, self._column = place
        elif tag == "row":
            self._row, self._column = int(given.get("r", self._row + 2)) - 1, -1
            if _is_on(given.get("hidden")):
                self.layout.hidden_rows.append(range(self._row, self._row + 1))
        elif tag == "col" and _is_on(given.get("hidden")):
            self.layout.hidden_columns.append(range(int(given["min"]) - 1, int(given["max"])))
        elif tag == "mergeCell" and ":" in given["ref"]:
            (top, left), (bottom, right) = map(_place, given["ref"].split(":"))
            self.layout.merged.append(Merge(range(top, bottom + 1), range(left, right + 1)))

    def end(self, tag: str, text: str) -> None:
        if tag != "c":
            self._texts[tag] = text
        elif self._texts:
            self.layout.fill(self._row, self._column, self._shown())

    def _shown(self) -> Cell | None:
        kind, value, formula = self._cell.get("t", "n"), self._texts.get("v"), self._texts.get("f")
        if formula is not None and not value and kind == "n":
            return Unsaved(f"={formula}")
        if formula is not None and value == "0":
            self.zeros.append((self._row, self._column, formula))
        elif formula is not None and value:
            self.has_results = True
        if kind == "e":
            return value
        code = self._id_formats.get(self._cell.get("s", "0"))
        return in_format(float(value), code) if code and kind == "n" and value else None


def ods_layouts(archive: zipfile.ZipFile) -> dict[str, Layout]:
    scan = _OdsScan()
    with archive.open("content.xml") as file:
        walk(file, scan.start, scan.end)
    return scan.layouts


class _OdsScan:
    """A row or a cell may stand for many that are alike."""

    def __init__(self) -> None:
        self.layouts: dict[str, Layout] = {}
        self._layout, self._text = Layout(), ""
        self._rows = self._columns = range(0)
        self._cell: Attributes = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        given = _bare(attributes)
        hidden = given.get("visibility", "visible") != "visible"
        if tag == "table":
            self._layout = self.layouts[given.get("name", "")] = Layout()
            self._rows = self._columns = range(0)
        elif tag == "table-row":
            self._rows, self._columns = _next(self._rows, given, "rows"), range(0)
            if hidden:
                self._layout.hidden_rows.append(self._rows)
        elif tag in ("table-column", "table-cell", "covered-table-cell"):
            self._columns, self._cell, self._text = (
                _next(self._columns, given, "columns"),
                given,
                "",
            )
            if hidden:
                self._layout.hidden_columns.append(self._columns)
            down, across = (int(given.get(f"number-{k}-spanned", 1)) for k in ("rows", "columns"))
            if down * across > 1:
                top, left = self._rows[0], self._columns[0]
                self._layout.merged.append(
                    Merge(range(top, top + down), range(left, left + across))
                )

    def end(self, tag: str, text: str) -> None:
        if tag == "p":
            self._text = text
        elif tag == "table-cell" and (self._text or self._cell.keys() & {"value-type", "formula"}):
            self._layout.fill(self._rows[-1], self._columns[-1])
            if (shown := self._shown()) is not None:
                self._layout.check_size()
                for row in self._rows:
                    self._layout.shown.setdefault(row, {}).update(
                        dict.fromkeys(self._columns, shown)
                    )

    def _shown(self) -> Cell | None:
        kind = self._cell.get("value-type")
        if kind is None and not self._text:
            return Unsaved(self._cell["formula"].removeprefix("of:"))
        if kind == "float" and self._cell.get("value", "").isdecimal():
            return as_id(self._text, int(self._cell["value"]))
        return self._text if kind == "error" else None


def _next(last: range, given: Attributes, kind: str) -> range:
    return range(last.stop, last.stop + max(1, int(given.get(f"number-{kind}-repeated", 1))))
