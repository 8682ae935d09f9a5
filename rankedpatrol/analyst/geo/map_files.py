"""What vector files and rasters share: they must be local files, of a known kind."""

import zipfile
from pathlib import Path

from rankedpatrol.analyst.tables import sources
from rankedpatrol_env.files import PathLike


def local(path: PathLike, kinds: tuple[str, ...]) -> Path:
    """GDAL would also follow a web address, or a file that points to other files."""
    file = Path(path).absolute()
    file.stat()
    if file.suffix.lower() not in kinds:
        raise ValueError(f"{path} must end in one of {', '.join(kinds)}")
    with file.open("rb") as stream:
        if b"<OGRVRT" in stream.read(4096):
            raise ValueError(f"{path} only points to other files; give one of those")
    if zipfile.is_zipfile(file):
        with zipfile.ZipFile(file) as archive:
            sources.check_unpacked(archive.infolist())
    return file
