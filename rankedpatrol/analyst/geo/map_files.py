"""Map files as GDAL must be given them: local, and under a name that it cannot misread."""

import functools
import io
import re
import zipfile
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from rankedpatrol.analyst.tables import containers, other_formats
from rankedpatrol.analyst.tables.containers import Bundle, Member
from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.reader import naming
from rankedpatrol_env.support.files import PathLike

VECTORS = (".geojson", ".json", ".shp", ".gpkg", ".kml", ".kmz", ".fgb", ".zip")
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_POINTS_ELSEWHERE = re.compile(rb"<OGRVRT|gdal_streamed_alg")


class Source(NamedTuple):
    """One vector file, perhaps out of a zip."""

    name: str
    suffix: str
    content: Path | bytes
    lacks_encoding: bool = False  # As a shapefile with no .cpg file does.


def local(path: PathLike, kinds: Collection[str]) -> Path:
    """GDAL would also follow a web address, or a file that points to other files."""
    file = Path(path).absolute()
    file.stat()
    with file.open("rb") as stream:
        head = stream.read(20_000)
    _check_start(str(path), head)
    if file.suffix.lower() not in kinds:
        raise ValueError(f"{path} must end in one of {', '.join(kinds)}")
    return file


def members(bundle: Bundle) -> list[Member]:
    """The vector files of a zip or a folder. Shapefiles and GeoPackages come first, and alone."""
    return bundle.matching("*.shp", "*.gpkg") or bundle.matching("*.geojson", "*.kml", "*.fgb")


def sources(path: PathLike) -> list[Source]:
    file = Path(path) if Path(path).is_dir() else local(path, VECTORS)
    suffix = file.suffix.lower()
    if file.is_dir() or suffix in (".zip", ".kmz"):
        return _in_bundle(containers.open_bundle(path), file)
    if suffix == ".shp":
        parts = {
            part.suffix.lower(): part.read_bytes
            for part in file.parent.iterdir()
            if part.stem.lower() == file.stem.lower()
        }
        return [_shapefile(str(path), parts)]
    # pyogrio reads ! and ; as parts of a web address.
    stays_on_disk = suffix in (".gpkg", ".fgb") and not re.search("[!;?#]", str(file))
    return [Source(str(path), suffix, file if stays_on_disk else file.read_bytes())]


def _in_bundle(bundle: Bundle, file: Path) -> list[Source]:
    if bundle.given is not None:
        raise ValueError(f"cannot read {bundle.name}: it is a damaged zip, or no zip at all")
    found = []
    for member in members(bundle) or bundle.matching("*.json"):
        suffix = member.path.suffix.lower()
        with naming(member.name):
            data = member.read()
        _check_start(member.name, data)
        if suffix == ".shp":
            stem = member.path.with_suffix("").as_posix().lower()
            own = (m for m in bundle.members if m.path.with_suffix("").as_posix().lower() == stem)
            parts = {m.path.suffix.lower(): m.read for m in own}
            found.append(_shapefile(member.name, parts | {".shp": functools.partial(bytes, data)}))
        else:
            found.append(Source(member.name, suffix, data))
    if found:
        return found
    bundle.refuse_what_it_holds()
    if bundle.matching("*.gdbtable", "*.tab") and file.is_file():  # A geodatabase, or MapInfo's.
        return [Source(bundle.name, ".zip", file)]
    held = listing(str(member.path) for member in bundle.members) or "nothing"
    raise ValueError(
        f"{bundle.name} holds no shapefile, GeoPackage, GeoJSON or KML, but {held}. Export the "
        "map as one of those"
    )


def _shapefile(name: str, parts: Mapping[str, Callable[[], bytes]]) -> Source:
    """Its files, zipped in memory."""
    if ".shx" not in parts:
        raise ValueError(
            f"cannot read {name}: its .shx file is missing. A shapefile is several files of one "
            "name: keep the .shx, .dbf and .prj beside the .shp"
        )
    with naming(name), zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for suffix in parts.keys() & SHAPEFILE_PARTS:
            archive.writestr(f"layer{suffix}", parts[suffix]())
    return Source(name, ".shp", buffer.getvalue(), ".cpg" not in parts)


def _check_start(name: str, data: bytes) -> None:
    if _POINTS_ELSEWHERE.search(data[:20_000]):
        raise ValueError(f"{name} only points to other files; give one of those")
    if refusal := other_formats.of_patrol_software(data):
        raise ValueError(f"cannot read {name}: {refusal}")
