"""From a text file's bytes to the encoding that they are in."""

import codecs
import contextlib
import io
import re
from collections.abc import Iterable
from typing import IO

from rankedpatrol.analyst.tables import names
from rankedpatrol.analyst.wording import option

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
CODE_PAGES = (
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp1258",
    "cp874", "cp932", "cp936", "cp949", "cp950", "mac-roman", "cp850",
)  # fmt: skip
SAMPLE = 2**20


def _remedy() -> str:
    return f"Save it as UTF-8, or name its encoding, as in {option('encoding', 'cp1251')}"


def decode(
    data: bytes, encoding: str | None, expected: Iterable[str], declared: str | None = None
) -> tuple[str, str | None]:
    """The text, and a note if its encoding was a guess.

    A code page leaves no mark. We take the one that the file's format has `declared`, or else the
    one in which the `expected` names turn up, or else Western European if the bytes look like that.
    """
    marked = next((name for mark, name in MARKS if data.startswith(mark)), None)
    head = data[:1000]
    if not (marked or encoding) and head.count(0) > len(head) / 8:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(marked or encoding or "utf-8"), None
    except LookupError:
        raise ValueError(f"{option('encoding', encoding)} is not a known text encoding") from None
    except UnicodeError as error:
        if marked or encoding:
            raise ValueError(f"it is not valid {marked or encoding} text ({error})") from None
        damage = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    if declared is not None:
        with contextlib.suppress(LookupError, UnicodeError):
            return data.decode(declared), None
    sample = data[:SAMPLE].decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", sample)) > sample.count("\ufffd"):
        raise ValueError(f"it is UTF-8 text with a damaged character in row {damage}. {_remedy()}")

    wanted = {names.key(name) for name in expected if not name.isascii()}
    best, most = None, -1
    for page in CODE_PAGES if wanted else CODE_PAGES[:1]:
        try:
            text = data.decode(page)
        except UnicodeError:
            continue
        cells = set(re.split('[,;|"<>\t\r\n]', text[:SAMPLE]))
        found = len(wanted & set(map(names.key, cells)))
        if found > most:
            best, most = (page, text), found
    if best is None or (most == 0 and (best[0] != "cp1252" or re.search(rb"[\x80-\xff]{3}", data))):
        raise ValueError(f"it is not UTF-8, and its code page cannot be told. {_remedy()}")
    page, text = best
    odd = re.search(r"[^\x00-\x7f]", text)
    near = text[max(0, odd.start() - 12) : odd.end() + 12] if odd else ""
    return text, f"not UTF-8, so read as {page}. If {near!r} looks wrong, set {option('encoding')}."


def is_utf8(file: IO[bytes]) -> bool:
    """Reads the file a piece at a time, and leaves it at its start."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        return all(
            "\0" not in decoder.decode(piece) for piece in iter(lambda: file.read(SAMPLE), b"")
        )
    except UnicodeError:
        return False
    finally:
        file.seek(0)


def as_utf8(data: bytes, encoding: str | None, expected: Iterable[str]) -> tuple[bytes, str | None]:
    """For XML and JSON. What is valid UTF-8 is taken as that, since those formats expect it."""
    note = None
    if not is_utf8(io.BytesIO(data)):
        declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", data)
        text, note = decode(data, encoding, expected, declared[1].decode() if declared else None)
        data = text.encode()
    return re.sub(rb"\A\s*<\?xml[^>]*\?>", b"", data.removeprefix(codecs.BOM_UTF8)), note
