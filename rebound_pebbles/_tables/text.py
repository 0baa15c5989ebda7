"""From a file's bytes to its lines."""

import codecs
import os
import re

MOST_BYTES = 128_000_000
MOST_LINES = 2_000_000
LONGEST_LINE = 100_000
CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\ud800-\udfff]")

# UTF-32's marks begin with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_KINDS = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\x1f\x8b": "compressed",
    b"\x89HDF": "an HDF5 file",
    b"\x93NUMPY": "a NumPy array",
    b"SIMPLE  =": "a FITS file",
    b"{\\rtf": "rich text",
}


def _read_bytes(path: str) -> bytes:
    try:
        # Opened in the ordinary way, a pipe that nobody writes to would block for ever.
        with open(path, "rb", opener=lambda name, flags: os.open(name, flags | os.O_NONBLOCK)) as stream:
            os.set_blocking(stream.fileno(), True)
            size = os.fstat(stream.fileno()).st_size
            data = stream.read(MOST_BYTES + 1) if size <= MOST_BYTES else b""
    except OSError as error:
        raise type(error)(f"cannot read {path}: {error.strerror}") from None
    if max(size, len(data)) > MOST_BYTES:
        raise ValueError(f"{path} is larger than the limit of {MOST_BYTES // 10**6} MB")
    return data


def marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: in mostly ASCII text, every other byte is zero.
    start = data[:4000]
    for encoding, high_bytes in ("utf-16-le", start[1::2]), ("utf-16-be", start[::2]):
        if len(start) / 4 < high_bytes.count(0) > 0.9 * start.count(0):
            return encoding
    return None


def _decode(path: str, data: bytes) -> tuple[str, bool]:
    encoding = marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise ValueError(f"{path}, line {line}: not valid {encoding}; the file is damaged or cut short") from None
    try:
        return data.decode("cp1252"), True
    except UnicodeDecodeError:
        return data.decode("latin-1"), True


def read_lines(path: str) -> tuple[list[str], bool]:
    """The lines without their ends, and whether the encoding had to be guessed."""
    data = _read_bytes(path)
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise ValueError(f"{path} is {kind}, not a text table: save it as CSV")
    text, guessed = _decode(path, data)
    # Files joined end to end keep their marks, and DOS programs close with Ctrl-Z.
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\n")
    if text.count("\n") >= MOST_LINES:
        raise ValueError(f"{path} has more than the limit of {MOST_LINES:,} lines")
    if control := CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise ValueError(f"{path}, line {line}: the control character {control[0]!r} has no place in a text table")
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > LONGEST_LINE:
        raise ValueError(
            f"{path}, line {lines.index(longest) + 1}: longer than the limit of {LONGEST_LINE:,} characters"
        )
    return lines, guessed
