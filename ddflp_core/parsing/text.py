"""Reads a file's bytes and text, whatever saved it."""

import codecs
import re
from pathlib import Path

from ddflp_core.errors import InputError

LARGEST_FILE = 256 * 2**20
SMALLER_FILE = "leave out what is not used, or join rows, such as a log's by pair and period"
ASCII, ACCENT_IN_UTF8 = bytes(range(128)), re.compile(b"\xc3[\x80-\xbf]")
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, largest: int = LARGEST_FILE, remedy: str = SMALLER_FILE) -> bytes:
    try:
        with path.open("rb") as file:
            content = b"" if path.stat().st_size > largest else file.read(largest + 1)
            if max(len(content), path.stat().st_size) > largest:
                limit = f"the limit is {largest // 2**20} MB"
                raise InputError(f"{path}: too large: {limit}. To get below it, {remedy}")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    return content


def decode(
    content: bytes, path: Path, stated: str | None = None, remedy: str = ""
) -> tuple[str, str]:
    """The text with plain line ends, and the encoding it was in. A byte-order mark wins."""
    encodings = [name for mark, name in MARKS if content.startswith(mark)][:1]
    if stated and not encodings and not content.startswith(codecs.BOM_UTF8):
        return _plain(_as_stated(content, path, stated)), stated
    if not encodings and (start := content[:400]).count(0) > len(start) // 8:
        encodings = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and len(ACCENT_IN_UTF8.findall(content)) * 4 >= len(
                content.translate(None, ASCII)
            ):
                line = content.count(b"\n", 0, error.start) + 1
                raise InputError(
                    f"{path}, line {line}: a byte is not UTF-8, as the rest is"
                ) from None
            continue
        if "\0" not in text:
            return _plain(text), encoding
    raise InputError(f"{path}: not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8{remedy}")


def _as_stated(content: bytes, path: Path, encoding: str) -> str:
    is_utf8 = not content.isascii() and "\ufffd" not in content.decode(errors="replace")
    if is_utf8 and not codecs.lookup(encoding).name.startswith("utf"):
        raise InputError(f"{path}: is in UTF-8, not {encoding}; leave `encoding` out")
    try:
        return content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{path}, line {line}: a byte is not {encoding}") from None


def _plain(text: str) -> str:
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, largest: int = LARGEST_FILE, remedy: str = SMALLER_FILE) -> str:
    text = decode(read_bytes(path, largest, remedy), path)[0]
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    return text
