"""Find the rows of a table that hold its numbers, and give them one width."""

from paperlib.io.cells import Row
from paperlib.io.values import is_text, parse_number


def without_margin(rows: list[Row]) -> list[Row]:
    """Remove the empty columns left of a table that does not start in a sheet's first column."""
    filled = [row for row in rows if row.has_content]
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in filled)
    if margin and not any(any(map(is_text, row.cells)) for row in filled):
        # In an unnamed matrix, one empty column is a missing region or an upper triangle's edge.
        upper = _filled(filled[-1]) == 1 and not _has_diagonal(filled)
        margin -= margin == 1 or upper
    return [row._replace(cells=row.cells[margin:]) for row in rows] if margin else rows


def split_body(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """Return what stands above the numbers (titles, comments, header), and the numbers' rows.

    Rows of bare separators are left out of both; :func:`restore_empty_rows` may bring them back.
    """
    rows = [row for row in rows if any(row.cells)]
    plain = [row for row in rows if not row.comment]
    sample = [row for row in plain[:30] + plain[-3:] if _filled(row) > _words(row)]
    if not sample:
        raise ValueError("it holds no table of numbers. Export it again, or leave it out.")
    width, least = max(len(row.cells) for row in sample), min(2, max(map(_filled, sample)))

    def is_data(row: Row) -> bool:
        wide = len(row.cells) >= width - 1 or not any(map(is_text, row.cells))
        return wide and _filled(row) >= least and _filled(row) > _words(row)

    start = next((k for k, row in enumerate(plain) if is_data(row)), 0)
    while start and _continues_upward(plain[start - 1], plain[start:]):
        start -= 1
    return [row for row in rows if row.line < plain[start].line], _rectangular(plain[start:])


def restore_empty_rows(body: list[Row], rows: list[Row], width: int) -> list[Row]:
    """Bring back the rows of bare separators that an unnamed matrix needs to be square.

    They stand for a missing region, or for the empty end of a triangle without its diagonal.
    """
    bare = [row._replace(cells=[""] * width) for row in rows if not any(row.cells)]
    before = [row for row in bare if row.line < body[0].line][::-1]
    after = [row for row in bare if row.line > body[-1].line]
    inside = [row for row in bare if body[0].line < row.line < body[-1].line]
    if len(body) == width:
        lower = not any(cell for k, row in enumerate(body) for cell in row.cells[k + 1 :])
        return before[:1] + body if lower and not _has_diagonal(body) else body
    needed = sum(not any(row.cells[k] for row in body) for k in range(width))
    if len(body) + needed != width:
        return body
    ends = after + before if _filled(body[-1]) == 1 or body[0].cells[0] else before + after
    return sorted(body + (inside + ends)[:needed])


def _filled(row: Row) -> int:
    return sum(bool(cell) and not is_text(cell) for cell in row.cells)


def _words(row: Row) -> int:
    return sum(map(is_text, row.cells[1:]))


def _continues_upward(row: Row, body: list[Row]) -> bool:
    """Tell whether a nearly empty row is a triangle's tip or a missing region, not a title."""
    width, named = len(body[0].cells), is_text(body[0].cells[0])
    if _words(row) or is_text(row.cells[0]) != named:
        return False
    if len(row.cells) == width:
        return not named or len(body) < width - 1
    return len(body) > 1 and len(row.cells) + 1 == width == len(body[1].cells) - 1


def _has_diagonal(body: list[Row]) -> bool:
    """A triangle's edge is the matrix's diagonal if it holds one value throughout."""
    edge = [row.cells[k - len(body) :][0] for k, row in enumerate(body)]
    return len({str(parse_number(cell)) for cell in edge}) == 1


def _rectangular(body: list[Row]) -> list[Row]:
    lengths = [len(row.cells) for row in body]
    width, named = max(lengths), int(is_text(body[0].cells[0]))
    steps = list(range(1 + named, width + 1))
    if len(body) > 1 and lengths in (steps, steps[::-1]):
        growing, padded = lengths == steps, []
        for row in body:
            gap, cut = [""] * (width - len(row.cells)), len(row.cells) if growing else named
            padded.append(row._replace(cells=row.cells[:cut] + gap + row.cells[cut:]))
        if not named and not _has_diagonal(padded):
            raise ValueError(
                "it holds a triangle that may or may not include the diagonal. "
                "Give it a constant diagonal, or save the full square."
            )
        return padded
    if len(body) > 2 and lengths[0] + 1 == lengths[1] == width and is_text(body[1].cells[0]):
        return _rectangular([body[0]._replace(cells=["", *body[0].cells]), *body[1:]])  # R's header
    usual = max(set(lengths), key=lambda length: (lengths.count(length), length))
    for row in body:
        if len(row.cells) < usual or any(row.cells[usual:]):
            raise ValueError(
                f"line {row.line} has {len(row.cells)} cells where the others have {usual}. "
                "It may be truncated: export it again, or correct that line."
            )
    return [row._replace(cells=row.cells[:usual]) for row in body]
