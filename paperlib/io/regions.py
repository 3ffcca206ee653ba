"""Region names and coordinates: reading them, and putting every file's regions in one order."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from paperlib.io.cells import read_rows
from paperlib.io.files import reading
from paperlib.io.layout import Contents, is_numbering, name_key, numbering
from paperlib.io.options import ReadOptions
from paperlib.io.values import is_text, parse_number, to_values

_NAME_COLUMNS = (
    *("name", "names", "label", "labels", "region", "regions", "roi", "roi_name"),
    *("participant_id", "subject", "id"),
)


def read_names(source: Any, count: int, encoding: str | None) -> list[str]:
    """Take names from a list, or from a file: one to a line, all on one line, or in a column."""
    if not isinstance(source, str | os.PathLike):
        return [str(name) for name in source]
    path = Path(source)
    if path.suffix.lower() == ".node":
        return read_coords(path, encoding)[1] or []
    with reading(path):
        rows = read_rows(path, ReadOptions(encoding=encoding), split_on_spaces=False)
        table = [row.cells for row in rows if row.has_content]
        if len(table) == 1:
            names = (
                [cell for cell in table[0] if cell] if len(table[0]) > 1 else table[0][0].split()
            )
        elif (column := _name_column(table[0])) is not None:
            names = [cells[column] if column < len(cells) else "" for cells in table[1:]]
        else:
            names = _unheaded_names(table)
            names = names[1:] if len(names) == count + 1 and names[0] == "x" else names  # from R
        if "" in names or len(names) != count:
            raise ValueError(
                f"it has {sum(map(bool, names))} names, and the data need {count}. Give one to a "
                "line, or a table with a column headed 'name'."
            )
    return names


def read_coords(source: Any, encoding: str | None) -> tuple[np.ndarray, list[str] | None]:
    """Take x, y and z, and names if there are any, from an array, a table or a .node file."""
    if not isinstance(source, str | os.PathLike):
        return np.asarray(source, dtype=float), None
    path = Path(source)
    with reading(path):
        rows = read_rows(path, ReadOptions(encoding=encoding))
        rows = [row for row in rows if row.has_content]
        heads = [[cell.casefold() for cell in row.cells] for row in rows]
        top = next((k for k, head in enumerate(heads) if {"x", "y", "z"} <= set(head)), None)
        if top is not None and rows[top + 1 :]:
            rows = rows[top + 1 :]
            head = [""] * (len(rows[0].cells) == len(heads[top]) + 1) + heads[top]  # R's corner
            axes, named = [head.index(axis) for axis in "xyz"], _name_column(head)
            if named is None and not head[0] and is_text(rows[0].cells[0]):
                named = 0
        elif path.suffix.lower() == ".node":
            axes, named = [0, 1, 2], 5 if len(rows[0].cells) > 5 else None
        else:
            axes = [k for k, cell in enumerate(rows[0].cells) if cell and not is_text(cell)]
            named = next((k for k, cell in enumerate(rows[0].cells) if is_text(cell)), None)
            if len(axes) != 3:
                raise ValueError(
                    "it needs just three columns of numbers, or columns headed x, y, z."
                )
        for row in rows:
            cells = [row.cells[k] if k < len(row.cells) else "" for k in axes]
            if not np.isfinite(np.array([parse_number(cell) for cell in cells], dtype=float)).all():
                raise ValueError(f"line {row.line} gives x, y, z as {cells}. Give three numbers.")
        points = to_values([r._replace(cells=[r.cells[k] for k in axes]) for r in rows], 0, None)
    names = [] if named is None else ["".join(row.cells[named : named + 1]) for row in rows]
    return points, names if all(names) and len(set(names)) > 1 else None


def align_regions(files: Sequence[Path], contents: Sequence[Contents]) -> list[str] | None:
    """Reorder each file's regions by name to match the first file that has names."""
    named = [k for k, each in enumerate(contents) if not is_numbering(each.labels)]
    if not named:
        return None
    labels = contents[named[0]].labels or []
    if is_numbering(sorted(labels, key=lambda label: (len(label), label))):
        labels = numbering(len(labels))
    for k, (file, each) in enumerate(zip(files, contents, strict=True)):
        with reading(file):
            own = each.labels or numbering(len(each.matrices[0]))
            if k not in named and not is_numbering(labels):
                raise ValueError(
                    f"it has no region names, but {files[named[0]]} has, so their order cannot be "
                    "checked. Give names to all files, or to none."
                )
            order = match_names(labels, own, str(files[named[0]]))
        if order != sorted(order):
            each.matrices = [matrix[np.ix_(order, order)] for matrix in each.matrices]
    return labels


def match_names(wanted: Sequence[str], given: Sequence[str], other: str) -> list[int]:
    """Find where each wanted region stands among those given. Both must name the same regions."""
    if list(wanted) == list(given):
        return list(range(len(given)))
    if repeated := [name for name in given if given.count(name) > 1]:
        raise ValueError(
            f"its regions are not listed as in {other}, and {repeated[0]!r} repeats, so they "
            "cannot be matched by name. List them alike."
        )
    key = name_key if len({name_key(name) for name in wanted}) == len(wanted) else str
    places, keys = {key(name): k for k, name in enumerate(given)}, set(map(key, wanted))
    lacking = [name for name in wanted if key(name) not in places]
    extra = [name for name in given if key(name) not in keys]
    if lacking or len(given) != len(wanted):
        raise ValueError(
            f"its regions differ from those of {other}: it lacks {_some(lacking)} and adds "
            f"{_some(extra)}. Use one parcellation and one spelling."
        )
    return [places[key(name)] for name in wanted]


def share_names(first: Iterable[str] | None, second: Iterable[str] | None) -> bool:
    """Tell whether two lists name regions in the same way, so that they must match by name."""
    return bool(set(map(name_key, first or ())) & set(map(name_key, second or ())))


def _some(names: list[str]) -> str:
    return (", ".join(map(repr, names[:5])) or "none") + ", ..." * (len(names) > 5)


def _name_column(header: list[str]) -> int | None:
    heads = [cell.casefold() for cell in header]
    return next((heads.index(name) for name in _NAME_COLUMNS if name in heads), None)


def _unheaded_names(table: list[list[str]]) -> list[str]:
    """Drop the columns of numbers around the names. A name may itself hold a comma."""
    return [", ".join(filter(is_text, cells)) or cells[0] for cells in table]
