"""From cells to numbers: missing values, decimal commas and typographic signs."""

import math
import re

import numpy as np

from paperlib.io.cells import Row
from paperlib.io.options import option

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "-", "–", "—", "."}
_SPOILED = re.compile(r"\W*\d[\d ]*[.,]\d|[-(]\d+\)$|\d+-$|#[A-Z/0]+[!?]$")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def parse_number(cell: str) -> float | None:
    """Read a cell as a number; NaN if it marks a missing value, None if it is text."""
    if cell.casefold() in _MISSING:
        return math.nan
    try:
        return None if "_" in cell else float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None


def is_text(cell: str) -> bool:
    """Tell whether a cell may be a name. A spoiled number, such as (0.25) or #REF!, is not."""
    return parse_number(cell) is None and not _SPOILED.match(cell)


def without_thousands(rows: list[Row], decimal: str) -> list[Row]:
    """Remove the marks that group thousands, as in 1,234.5 or 1.234,5."""
    mark = "," if decimal == "." else "."
    grouped = re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{decimal}]\d*)?")
    return [
        row._replace(cells=[c.replace(mark, "") if grouped.fullmatch(c) else c for c in row.cells])
        for row in rows
    ]


def to_values(rows: list[Row], first_column: int, decimal: str | None) -> np.ndarray:
    """Convert the cells from a column onward, naming any that is not a number."""
    block = [row.cells[first_column:] for row in rows]
    if decimal is None:
        _check_thousands(rows, block)
    try:
        if decimal != ",":
            return np.array(block, dtype=float)
    except ValueError:
        pass
    values = np.empty((len(rows), len(block[0])))
    for k, (row, cells) in enumerate(zip(rows, block, strict=True)):
        parsed = [parse_number(cell) for cell in cells]
        if None in parsed:
            column = parsed.index(None)
            raise ValueError(
                f"line {row.line}, column {first_column + column + 1} holds {cells[column]!r}, "
                f"which is not a number. Correct it, or set {option('decimal')} if it groups "
                "thousands."
            )
        values[k] = parsed
    _check_decimal_mark(rows, block, decimal)
    return values


def _check_decimal_mark(rows: list[Row], block: list[list[str]], decimal: str | None) -> None:
    """Commas were read as decimal marks. Refuse a file in which they may be something else."""
    cells = [(row.line, cell) for row, line in zip(rows, block, strict=True) for cell in line]
    commas = [(line, cell) for line, cell in cells if "," in cell]
    points = [(line, cell) for line, cell in cells if "." in cell and cell != "."]
    if clash := {None: commas and points, ".": commas, ",": points}[decimal]:
        line, cell = clash[0] if decimal else min(commas, points, key=len)[0]
        raise ValueError(
            f"line {line} holds {cell!r}, whose decimal mark is not the file's. Use one mark "
            f"throughout, or set {option('decimal', '.')} if commas group thousands."
        )


def _check_thousands(rows: list[Row], block: list[list[str]]) -> None:
    """Refuse a file whose every mark stands before three digits, as in counts of thousands."""
    first, hundreds = None, False
    for row, cells in zip(rows, block, strict=True):
        for cell in cells:
            if _GROUPED.fullmatch(cell):
                first = first or (row.line, cell)
            elif "." in cell or "," in cell or (cell.isdigit() and len(cell) > 3):
                return
            else:
                hundreds |= cell.isdigit() and len(cell) > 1
    # A file with three decimals throughout has no bare whole numbers such as 485.
    if first and ("," in first[1] or hundreds):
        raise ValueError(
            f"line {first[0]} holds {first[1]!r}, whose mark may stand for decimals or for "
            f"thousands. Say which is the decimal mark with {option('decimal', ',', '.')}."
        )
