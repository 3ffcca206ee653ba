"""From a text file or a worksheet to rows of trimmed cells."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from paperlib.io.options import MAX_REGIONS, ReadOptions, check_shape, option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_COMMENT = re.compile(r" *(%|```|#(?!N/A|[A-Z/0]+[!?]))")  # but not a spreadsheet's #REF!
_DECIMAL_COMMA = re.compile(r"(?<!\S)[-+]?\d+,\d+(?:[eE][-+]?\d+)?(?!\S)")
_QUOTED = re.compile(r'"[^"]*"')
_HEAD_BYTES = 2**21


class Row(NamedTuple):
    """One line of a file. A comment's cells have lost their comment marks."""

    line: int
    cells: list[str]
    comment: bool = False

    @property
    def has_content(self) -> bool:
        """Whether the line is more than a comment or bare separators."""
        return any(self.cells) and not self.comment


def read_rows(path: Path, options: ReadOptions, *, split_on_spaces: bool = True) -> list[Row]:
    """Read the lines that are not blank, as cells."""
    if path.suffix.lower() == ".xlsx":
        rows = _worksheet_rows(path, options)
    else:
        _check_text_size(path, options)
        rows = _text_rows(_decode(path, options.encoding), split_on_spaces)
    if not any(row.has_content for row in rows):
        raise ValueError("it is empty. Export it again, or leave it out.")
    return rows


@contextmanager
def decoding(suffix: str) -> Iterator[None]:
    """Turn the many ways in which a library fails on a damaged file into one clear error."""
    try:
        yield
    except (MemoryError, FileNotFoundError, PermissionError):
        raise
    except Exception as error:
        if "allow_pickle" in str(error):
            raise ValueError(
                "it holds pickled objects, which could run code and are never loaded. "
                "Save it again as plain numeric arrays."
            ) from None
        raise ValueError(
            f"it is truncated, damaged or not a {suffix} file ({error}). Export it again."
        ) from None


def _check_text_size(path: Path, options: ReadOptions) -> None:
    """Judge a large file's shape from its first lines and its length, without holding it."""
    if path.stat().st_size < 2 * MAX_REGIONS**2:
        return
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        n_lines = head.count(b"\n")
        while n_lines <= MAX_REGIONS and (chunk := file.read(_HEAD_BYTES)):
            n_lines += chunk.count(b"\n")
    lines = head.decode(_marked_encoding(head) or "latin-1", "ignore").splitlines()
    rows = _text_rows("\n".join(lines[:20]), split_on_spaces=True)
    width = max((sum(map(bool, row.cells)) for row in rows), default=0)
    if n_lines > MAX_REGIONS and width > MAX_REGIONS + 1:  # one column may hold names
        check_shape((width, width), options)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:4]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None


def _decode(path: Path, encoding: str | None) -> str:
    data = path.read_bytes()
    chosen = _marked_encoding(data) or encoding
    try:
        text = data.decode(chosen or "utf-8")
    except (UnicodeDecodeError, LookupError) as error:
        if chosen:
            raise ValueError(
                f"it cannot be read as {chosen} ({error}). Check that it is whole, or set "
                f"{option('encoding')}."
            ) from None
        warnings.warn(
            f"{path} is not UTF-8 and was read as Windows-1252. Numbers are unaffected; if "
            f"names look wrong, set {option('encoding')}.",
            stacklevel=2,
        )
        text = data.decode("cp1252", "backslashreplace")
    if "\0" in text:
        raise ValueError("it is not text. Give it the extension of its real format.")
    return _tidy(text)


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text).replace("\xa0", " ")


def _text_rows(text: str, split_on_spaces: bool) -> list[Row]:
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip(" \x1a")]
    if numbered and (declared := re.fullmatch(r'"?sep=(.)"?', numbered[0][1])):
        separator, numbered = declared[1], numbered[1:]
    else:
        data = [line for _, line in numbered if line.strip() and not _is_comment(line)]
        separator = _find_separator(data[-30:]) or (" " if split_on_spaces else "\n")
    rows = []
    for number, line in numbered:
        comment = _is_comment(line)
        cells = _split(line.lstrip("#%` ") if comment else line, separator)
        if comment:
            prose = separator == " " and any(re.fullmatch("[a-z]{2,}", cell) for cell in cells)
            cells = [" ".join(cells)] if prose else [cell.lstrip("#") for cell in cells]
        rows.append(Row(number, cells, comment))
    return rows


def _is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def _find_separator(lines: list[str]) -> str | None:
    """Take the first usual separator that most lines have, passing over decimal commas."""
    lines = [_QUOTED.sub("x", line).strip(" ") for line in lines]
    for separator in "\t;|,":
        if separator == ",":
            lines = [_DECIMAL_COMMA.sub("0", line) if " " in line else line for line in lines]
        if 2 * sum(separator in line for line in lines) > len(lines):
            return separator
    return None


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = re.findall(r""""[^"]*"|'[^']*'(?!\S)|\S+""", line)
        cells = [cell.strip('"') for cell in cells]
    elif '"' in line and separator != "\n":
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = [cell.strip().strip('"') for cell in line.split(separator)]
    if "'" in line:
        cells = [re.sub(r"^\s*'(.*)'\s*$", r"\1", cell) for cell in cells]
    return [cell.strip() for cell in cells]


def _worksheet_rows(path: Path, options: ReadOptions) -> list[Row]:
    import openpyxl

    with decoding(".xlsx"):
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
    sheets = {}
    for sheet in book.worksheets:
        if options.variable not in (None, sheet.title):
            continue
        check_shape(((sheet.max_row or 1) - 1, (sheet.max_column or 1) - 1), options)
        sheet.reset_dimensions()  # some programs record a size that is too small
        with decoding(".xlsx"):
            rows = [
                ["" if value is None else _tidy(str(value)).strip() for value in values]
                for values in sheet.iter_rows(values_only=True)
            ]
        if any(map(any, rows)):
            sheets[sheet.title] = rows
    if options.variable is not None and not sheets:
        raise ValueError(
            f"it has no filled sheet {options.variable!r}. Check {option('variable')}."
        )
    # A single column of text beside a table is a page of notes.
    sheets = {name: rows for name, rows in sheets.items() if max(map(len, rows)) > 1} or sheets
    if len(sheets) > 1:
        raise ValueError(f"it has several sheets. Choose with {option('variable', *sheets)}.")
    rows = next(iter(sheets.values()), [])
    width = max(map(len, rows), default=0)
    return [Row(number, row + [""] * (width - len(row))) for number, row in enumerate(rows, 1)]
