"""Text files: finding the encoding and the delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from cylcap.tables.limits import check_size
from cylcap.tables.reading.layout import has_number
from cylcap.tables.reading.sheet import HEADER_SEARCH_ROWS, Rows, Score, Sheet
from cylcap.tables.reading.spaced import SpacedText
from surrogate.errors import FileFormatError, InputError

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

    check_size(name, rows=max(text.count("\n"), text.count("\r")) - HEADER_SEARCH_ROWS)

    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.I):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        start = text[:1_000_000]
        merits = {mark: _merit(start, mark, score) for mark in _DELIMITERS}
        delimiter = max(merits, key=merits.__getitem__)
        spaced = SpacedText(start, score)
        # The words of a title may name more fields than a small table's header does.
        if spaced.score > merits[delimiter][0] and (spaced.has_rows or merits[delimiter][2] < 2):
            return Sheet(spaced.rows(text), warnings, " ", plain_utf8=encoding == "utf-8")
    return Sheet(_rows(name, text, delimiter), warnings, delimiter, encoding == "utf-8")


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


def _merit(text: str, delimiter: str, score: Score) -> tuple[int, int, int]:
    try:
        records = islice(_records(text, delimiter, strict=False), HEADER_SEARCH_ROWS)
        # Decimal commas part a row of numbers, but not the row of names above it.
        merits = ((score(r), (len(r) - 1) * (not has_number(r)), len(r)) for *_, r in records)
        return max(merits, default=(0, 0, 0))
    except csv.Error:
        return 0, 0, 0


def _records(text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, int, list[str]]]:
    """Each record's first line, last line and cells."""
    # StringIO would take four bytes a character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    first = 1
    for row in reader:
        yield first, reader.line_num, row
        first = reader.line_num + 1


def _rows(name: str, text: str, delimiter: str) -> Rows:
    """Stray quotes are forgiven, unless one swallows the rows after it."""
    well_quoted = True
    try:
        for _ in _records(text, delimiter, strict=True) if '"' in text else ():
            pass
    except csv.Error:
        well_quoted = False
    try:
        for first, last, row in _records(text, delimiter, strict=well_quoted):
            if last > first and not well_quoted:
                message = f"line {first}: a quote is not closed; close or remove it"
                raise FileFormatError(name, message)
            if "".join(row).strip():
                yield first, row
    except csv.Error as error:
        raise FileFormatError(name, f"is not a table, or a quote is not closed ({error})") from None
