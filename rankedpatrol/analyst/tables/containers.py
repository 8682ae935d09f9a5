"""A path as a file, or as the files of a folder or a zip. Nothing is ever unpacked to disk."""

import dataclasses
import fnmatch
import functools
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath

from rankedpatrol.analyst.tables import other_formats, sources, workbooks
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol_env.support.files import PathLike

TABLES = ("*.csv", "*.tsv", "*.xlsx", "*.xlsm", "*.xls", "*.ods")


@dataclasses.dataclass(frozen=True)
class Member:
    """One file. `name` is what messages call it, and `path` its place among its neighbours."""

    name: str
    path: PurePosixPath
    read: Callable[[], bytes]
    dialect: sources.Dialect | None = None  # If something else describes how it is written.


@dataclasses.dataclass(frozen=True)
class Bundle:
    """The files of a folder or a zip; or one file that was `given`, and its neighbours."""

    name: str
    members: list[Member]
    given: Member | None = None

    def matching(self, *patterns: str, beside: Member | None = None) -> list[Member]:
        return [
            member
            for member in self.members
            if any(fnmatch.fnmatchcase(member.path.name.lower(), pattern) for pattern in patterns)
            and (beside is None or member.path.parent == beside.path.parent)
        ]

    def table(self) -> Member:
        """The one table in it."""
        found = [self.given] if self.given else self.matching(*TABLES) or self.matching("*.txt")
        if shapes := not self.given and self.matching("*.shp", "*.kml", "*.gpx"):
            found = [member for member in found if member.path.suffix != ".txt"] or shapes[:1]
        if len(found) == 1:
            return found[0]
        if not found:
            self.refuse_what_it_holds()
        held = listing(str(member.path) for member in found or self.members) or "nothing"
        raise ValueError(
            f"{self.name} holds {'several tables' if found else 'no table'}: {held}. "
            "Give the one file that is meant, unpacked"
        )

    def refuse_what_it_holds(self) -> None:
        """With nothing in it to read: raise an error if we know the user's next step."""
        for member in self.matching("*.xml", "*.json")[:3]:
            if refusal := other_formats.of_patrol_software(member.read()):
                raise ValueError(f"cannot read {member.name}: {refusal}")
        if zips := self.matching("*.zip", "*.kmz"):
            raise ValueError(
                f"{self.name} holds {listing(str(member.path) for member in zips)}. Unpack it, "
                "and give the file that is inside"
            )


def open_bundle(path: PathLike) -> Bundle:
    path = Path(path)
    if path.name in ("datapackage.json", "meta.xml") and path.is_file():
        path = path.parent  # It stands for its folder.
    if path.is_dir():
        files = [file for pattern in ("*", "*/*") for file in sorted(path.glob(pattern))]
        return Bundle(str(path), _visible([_on_disk(f, path) for f in files if f.is_file()]))
    path.stat()
    if path.is_file() and zipfile.is_zipfile(path):
        with _opened(path) as archive:
            if not workbooks.is_workbook(archive):
                return Bundle(str(path), _visible(_zipped(path, archive)))
    neighbours = (path.with_name(name) for name in ("deployments.csv", "event.txt", "meta.xml"))
    beside = [_on_disk(file, path.parent) for file in neighbours if file.is_file()]
    return Bundle(str(path), beside, _on_disk(path, path.parent))


def _visible(members: list[Member]) -> list[Member]:
    hidden = (".", "__MACOSX", "~$")
    return [
        m
        for m in members
        if not any(part.startswith(hidden) and part != ".." for part in m.path.parts)
    ]


def _on_disk(file: Path, folder: Path) -> Member:
    def read() -> bytes:
        if file.stat().st_size > sources.MAX_BYTES:
            raise ValueError(f"it is larger than the limit of {sources.MAX_BYTES >> 20:,} MB")
        with file.open("rb") as stream:
            return stream.read() if file.is_file() else stream.read(sources.MAX_BYTES + 1)

    return Member(str(file), PurePosixPath(file.relative_to(folder).as_posix()), read)


def _opened(path: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(path)
    except (zipfile.BadZipFile, UnicodeError, NotImplementedError) as error:
        raise ValueError(f"cannot read {path}: it is a damaged zip ({error})") from None


def _zipped(path: Path, archive: zipfile.ZipFile) -> list[Member]:
    unpacked: dict[str, zipfile.ZipInfo] = {}  # The limit is on all that is read, together.

    def read(entry: zipfile.ZipInfo) -> bytes:
        unpacked[entry.filename] = entry
        sources.check_unpacked(unpacked.values())
        try:
            with _opened(path) as opened, opened.open(entry) as file:
                return file.read(entry.file_size)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise ValueError(f"it is damaged, or protected by a password ({error})") from None

    return [
        Member(
            f"{path}/{e.filename}",
            PurePosixPath(e.filename.replace("\\", "/")),
            functools.partial(read, e),
        )
        for e in archive.infolist()
        if not e.filename.endswith(("/", "\\"))  # Some Windows programs write backslashes.
    ]
