"""Tell a table's numbers from the names above and beside them."""

from dataclasses import dataclass

import numpy as np

from paperlib.io.body import restore_empty_rows, split_body, without_margin
from paperlib.io.cells import Row
from paperlib.io.options import ReadOptions
from paperlib.io.values import is_text, parse_number, to_values, without_thousands

_INDEX_NAMES = {"", "row", "id", "index", "time", "tr", "volume", "timepoint", "unnamed: 0"}


@dataclass
class Block:
    """An array as a file holds it, with the names of its columns and rows if it has any."""

    values: np.ndarray
    columns: list[str] | None = None
    rows: list[str] | None = None


def parse_table(rows: list[Row], options: ReadOptions) -> Block:
    """Separate titles, header and index column from the numbers."""
    if options.decimal:
        rows = without_thousands(rows, options.decimal)
    above, body = split_body(without_margin(rows))
    header = None if options.header is False else _text_header(above, body)
    width = len(body[0].cells)
    while width > 1 and not any(row.cells[width - 1] for row in body):
        if header and header[width - 1]:
            break
        width -= 1  # a separator at the end of every line
    header, body = header and header[:width], [r._replace(cells=r.cells[:width]) for r in body]
    if all(is_text(row.cells[-1]) and not is_text(row.cells[0]) for row in body):  # names last
        header = header and header[-1:] + header[:-1]
        body = [row._replace(cells=row.cells[-1:] + row.cells[:-1]) for row in body]
    undecided = header is None and len(body) > 1 and options.header is not False
    if undecided and (options.header or _has_numeric_header(body)):
        header, body = body[0].cells, body[1:]
    indexed = _has_index(body, header) if options.index is None else options.index
    if not indexed:
        body = restore_empty_rows(body, rows, width)
    values = to_values(body, int(indexed), options.decimal)
    if not header and len(values) == values.shape[1] + 1 and np.isnan(values[[0, -1]]).all(1).any():
        values = np.column_stack([values, np.full(len(values), np.nan)])  # not padding after all
    names = [row.cells[0] for row in body] if indexed else None
    return Block(values, header and header[int(indexed) :], names)


def _text_header(above: list[Row], body: list[Row]) -> list[str] | None:
    """Pick the row that names the columns: the last one of distinct names, if there is one."""
    width, candidates = len(body[0].cells), []
    for row in above:
        cells = row.cells[:width] if not any(row.cells[width:]) else row.cells
        if len(cells) == width - 1:
            if not any(each.cells[-1] for each in body):
                cells = [*cells, ""]
            elif _has_index(body, None):
                cells = ["", *cells]  # R leaves out the corner
        names = [cell for cell in cells if cell]
        if len(cells) == width and 2 * len(names) > width:
            distinct = len(set(names)) == len(names)
            if not row.comment or (distinct and row is above[-1]):
                candidates.append((distinct, not row.comment, len(names), row.line, cells))
    return max(candidates)[-1] if candidates else None


def _numbers(cells: list[str]) -> np.ndarray:
    return np.array([parse_number(cell) for cell in cells], dtype=float)


def _are_codes(values: np.ndarray) -> bool:
    """Distinct whole numbers, such as an atlas or a list of subjects uses."""
    whole = np.isfinite(values).all() and (values == values.round()).all()
    return bool(whole and len(set(values)) == len(values) > 1)


def _are_counted(values: np.ndarray) -> bool:
    return values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def are_times(cells: list[str]) -> bool:
    """Tell whether cells rise in equal steps, as the times of a scan do."""
    steps = np.diff(_numbers(cells))
    return len(steps) > 3 and bool(steps[0] > 0) and np.allclose(steps, steps[0])


def _has_fractions(body: list[Row]) -> bool:
    values = _numbers([cell for row in body[:3] + body[-2:] for cell in row.cells[1:]])
    return bool((values[np.isfinite(values)] % 1).any())


def _has_numeric_header(body: list[Row]) -> bool:
    """Tell whether the first row of numbers names the columns, as pandas' 0, 1, 2 does."""
    corner, rest = body[0].cells[0], body[1:]
    first, extra_rows = _numbers(body[0].cells), len(body) - len(body[0].cells)
    if extra_rows != -1 and is_text(rest[0].cells[0]) and are_times(body[0].cells[1:]):
        return True
    if not _are_codes(first[1:]):
        return False
    if not corner:  # either an index's corner, or a blank diagonal
        blank = extra_rows == 0 and not any(row.cells[k] for k, row in enumerate(body))
        return all(row.cells[0] for row in rest) and (_are_counted(first[1:]) or not blank)
    if is_text(corner):
        if not is_text(rest[0].cells[0]) or extra_rows == 0:
            return True
        return extra_rows != -1 and (_are_counted(first[1:]) or _has_fractions(rest))
    if extra_rows:
        rising = extra_rows == 1 and bool((np.diff(first) > 0).all())
        return _are_codes(first) and (rising or _are_counted(first) or _has_fractions(rest))
    # Square as it stands, so a header would come with an index and a number in the corner.
    if len(body) < 5 or not (np.diff(first[1:]) > 0).all():
        return False
    if not _has_fractions(rest) and _are_counted(first[1:]):
        raise ValueError(
            "its first row counts upward, and may be weights or region numbers. "
            "Say which with header=True or False (--header, --no-header)."
        )
    return _has_fractions(rest)


def _has_index(body: list[Row], header: list[str] | None) -> bool:
    """Tell whether the first column names or numbers the rows."""
    cells = [row.cells[0] for row in body]
    if 2 * sum(map(is_text, cells)) > len(cells):
        return True
    extra_columns = len(body[0].cells) - len(body)
    if not all(cells) or len(body[0].cells) == 1:
        return False
    if header and header[0].casefold() in _INDEX_NAMES:
        return True
    values = _numbers(cells)
    if not extra_columns or len(cells) < 3 or not np.isfinite(values).all():
        return False
    timed = all(body[0].cells) and are_times(cells)
    counted = _are_counted(values) and (len(cells) > 4 or extra_columns == 1)
    return bool(timed or counted) or (_are_codes(values) and _has_fractions(body))
