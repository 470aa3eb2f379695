"""CSV and TSV files: finding the encoding and the delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from surrogate.errors import FileFormatError, InputError

# A header is looked for among this many rows.
HEADER_SEARCH_ROWS = 200

_DELIMITERS = ",;\t|"
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp932", "cp949", "cp950", "gbk"]

Score = Callable[[list[Any]], int]


class Sheet(NamedTuple):
    """A file's rows that are not empty, before any is taken as the header."""

    rows: list[list[Any]]
    lines: list[int]
    warnings: list[str]
    delimiter: str | None = None
    """None for a workbook."""
    plain_utf8: bool = False


def read_delimited(name: str, data: bytes, encoding: str | None, score: Score) -> Sheet:
    """Split a text file by the delimiter under which some row gets the best `score` as a header."""
    warnings, errors = [], "strict"
    if encoding is None:
        encoding, certain = _find_encoding(data)
        if not certain:
            errors = "backslashreplace"
            warnings.append(
                f"{name} does not show its encoding and is read as {encoding}; "
                "if its text looks wrong, give --encoding"
            )
    try:
        text = data.decode(encoding, errors).lstrip("\ufeff").rstrip("\x1a")
    except LookupError:
        raise InputError("encoding", f"{encoding!r} is unknown; try utf-8 or cp1252") from None
    except UnicodeError:
        raise FileFormatError(name, f"is not {encoding} text; give its --encoding") from None
    if len(re.findall("[\x01-\x08\x0e-\x19]", text[:2000])) > 5:
        raise FileFormatError(name, "is not a table; save it as CSV, TSV or xlsx")
    text = text.replace("\0", " ")  # Fixed-width exports pad with them.

    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.I):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _merit(text, mark, score))
    try:
        records = list(_records(text, delimiter, strict=True))
    except csv.Error:
        records = _records_despite_quotes(name, text, delimiter)
    kept = [(first, row) for first, _, row in records if "".join(row).strip()]
    rows, lines = [row for _, row in kept], [line for line, _ in kept]
    return Sheet(rows, lines, warnings, delimiter, plain_utf8=encoding == "utf-8")


def _find_encoding(data: bytes) -> tuple[str, bool]:
    """The encoding, and whether the file itself shows it."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, True
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 16:
        return ("utf-16-be" if even > odd else "utf-16-le"), True
    if _decodes(data, "utf-8"):
        return "utf-8", True
    lenient = data.decode("utf-8", "replace")
    if len(re.findall("[\x80-\ufffc]", lenient)) >= lenient.count("\ufffd"):
        return "utf-8", False
    # Detectors misjudge a few accents among digits; other scripts come in runs of high bytes.
    words = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][@-\xff ]*", data[:1_000_000]))
    if _decodes(data, "cp1252") and not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f].){3}", words):
        return "cp1252", False
    from charset_normalizer import from_bytes

    guess = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return (guess.encoding if guess else "latin-1"), False


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _merit(text: str, delimiter: str, score: Score) -> tuple[int, int]:
    try:
        records = islice(_records(text[:200_000], delimiter, strict=False), HEADER_SEARCH_ROWS)
        return max(((score(row), len(row)) for _, _, row in records), default=(0, 0))
    except csv.Error:
        return 0, 0


def _records(text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, int, list[str]]]:
    """Each record's first line, last line and cells."""
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    first = 1
    for row in reader:
        yield first, reader.line_num, row
        first = reader.line_num + 1


def _records_despite_quotes(name: str, text: str, delimiter: str) -> list[Any]:
    """Forgive stray quotes, unless one swallows the rows after it."""
    try:
        records = list(_records(text, delimiter, strict=False))
    except csv.Error as error:
        raise FileFormatError(name, f"is not a table, or a quote is not closed ({error})") from None
    for first, last, _ in records:
        if last > first:
            raise FileFormatError(name, f"line {first}: a quote is not closed; close or remove it")
    return records
