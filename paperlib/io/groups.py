"""Divide a cohort into two groups, by a participants table or a design matrix."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from paperlib.cohort import Cohort
from paperlib.io.cells import Row, read_rows
from paperlib.io.files import PathLike, read_block, reading
from paperlib.io.options import ReadOptions, option
from paperlib.io.values import is_text

_ID_COLUMNS = ("participant_id", "subject_id", "sub_id", "participant", "subject", "sub", "id")
_GROUP_COLUMNS = ("group", "dx_group", "diagnosis", "dx", "class")
_REPEAT = re.compile(r"(?<![a-z])(run|ses|session|visit)[-_]?\d+", re.IGNORECASE)
_BLANK = ("", "n/a", "na", "nan", "#n/a")


@dataclass(frozen=True, eq=False)
class Groups:
    """Two groups of a cohort, ready for any test."""

    a: Cohort
    """The first group."""
    b: Cohort
    """The second group."""
    names: tuple[str, str]
    """What the table calls ``a`` and ``b``."""
    strata: list[str] | None
    """Each subject's stratum, in the order that a test's ``strata`` expects."""
    left_out: list[str]
    """The subjects of other groups than the two ``levels`` chosen."""


def load_groups(
    path: PathLike,
    cohort: Cohort,
    *,
    column: str | None = None,
    strata: str | None = None,
    id_column: str | None = None,
    levels: Sequence[str] | None = None,
    encoding: str | None = None,
) -> Groups:
    """Split a cohort by a participants table (matched by id) or a design matrix (by row).

    An id must stand whole in a subject's name: ``sub-1`` matches ``sub-1_bold`` and never
    ``sub-10``. Rows for other subjects are ignored; a subject without a group is an error.
    A table of numbers without a header is a design matrix, whose columns are named "1", "2"
    and so on: either one indicator column for each group, or a column of group codes.

    Parameters
    ----------
    column, strata, id_column
        The columns that hold the group, the site or pair, and the id. The usual names for
        the group and the id are found unasked.
    levels
        The two groups to compare, as ``a`` and ``b``. By default, the two that exist, sorted.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> cohort = Cohort(np.ones((2, 3, 3)), subjects=["sub-1", "sub-10"])
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "participants.csv")
    ...     _ = path.write_text("participant_id,group\\nsub-10,patient\\nsub-1,control")
    ...     groups = load_groups(path, cohort)
    >>> groups.names, groups.a.subjects
    (('control', 'patient'), ('sub-1',))
    """
    path, options = Path(path), ReadOptions(encoding=encoding)
    subjects = cohort.subjects or tuple(f"#{k + 1}" for k in range(len(cohort)))
    with reading(path):
        rows = []
        if path.suffix.lower() not in (".mat", ".npy", ".npz"):
            rows = [row for row in read_rows(path, options) if row.has_content]
        if any(is_text(cell) for row in rows[:5] for cell in row.cells):
            table = _by_id(rows, subjects, id_column)
        else:
            table = _by_row(read_block(path, options).values, cohort, subjects)
        group = _values(table, _find_column(table, column, _GROUP_COLUMNS, "column"), subjects)
        names = _two_levels(group, levels)
        a, b = ([k for k, value in enumerate(group) if value == name] for name in names)
        sites = None
        if strata is not None:
            sites = _values(table, _find_column(table, strata, (), "strata"), subjects)
    left_out = [name for name, value in zip(subjects, group, strict=True) if value not in names]
    return Groups(cohort[a], cohort[b], names, sites and [sites[k] for k in a + b], left_out)


def _find_column(
    table: dict[str, list[str]], given: str | None, usual: Sequence[str], name: str
) -> str:
    """Find the column asked for; else the one with a usual name; else the only one."""
    spelled = {re.sub(r"[ -]", "_", head.casefold()): head for head in table}
    found = [spelled[head] for head in usual if head in spelled] or list(table)
    if given is not None:
        found = [head for head in table if head.casefold() == str(given).casefold()]
    if len(found) == 1 or (found and name == "id_column" and found[0].casefold() == usual[0]):
        return found[0]
    problem = "say which column to use" if given is None else f"it has no column {given!r}. Choose"
    raise ValueError(f"{problem} with {option(name, *table)}.")


def _by_id(rows: list[Row], subjects: Sequence[str], id_column: str | None) -> dict[str, list[str]]:
    """Give each column's value for each subject."""
    known = {*_ID_COLUMNS, str(id_column).casefold()}
    headed = (k for k, row in enumerate(rows) if known & {cell.casefold() for cell in row.cells})
    top = next(headed, 0)
    header, body = rows[top].cells, rows[top + 1 :]
    if body and all(len(row.cells) == len(header) + 1 for row in body):
        header = [*header, ""] if not any(row.cells[-1] for row in body) else ["", *header]
    for row in body:
        if any(row.cells[len(header) :]):
            raise ValueError(f"line {row.line} has more cells than the header. Quote its text.")
    if twice := [head for head in header if head and header.count(head) > 1]:
        raise ValueError(f"two columns are named {twice[0]!r}. Rename one.")
    table = {
        head: ["".join(row.cells[k : k + 1]) for row in body]
        for k, head in enumerate(header)
        if head
    }
    ids = table.pop(_find_column(table, id_column, _ID_COLUMNS, "id_column"))
    if any(re.search(r"#\d+$", subject) for subject in subjects):
        raise ValueError(
            f"it matches by id, but these subjects have none. Name them with {option('subjects')}, "
            "or give a design matrix, which matches by row."
        )
    places: dict[int, str] = {}
    unmatched = []
    for subject in subjects:
        found = [k for k, id_ in enumerate(ids) if id_ == subject] or _matches(subject, ids)
        if len(found) > 1:
            lines = " and ".join(f"{ids[k]!r} on line {body[k].line}" for k in found[:2])
            raise ValueError(
                f"subject {subject} matches {lines}. Keep one row, or use whole file names."
            )
        if not found:
            unmatched.append(subject)
        elif places.setdefault(found[0], subject) != subject:
            raise ValueError(
                f"{places[found[0]]} and {subject} both match the id {ids[found[0]]!r}. Keep one "
                "file for each subject, or give each file its own row."
            )
    if unmatched:
        raise ValueError(
            f"it has no row for {', '.join(unmatched)}. Add them, or omit their files."
        )
    return {head: [values[k] for k in places] for head, values in table.items()}


def _matches(subject: str, ids: Sequence[str]) -> list[int]:
    """Find the ids that stand whole in a name. A bare number may have lost its leading zeros."""
    entity = re.search(r"(?<![^\W_])sub-([^\W_]+)", subject)
    found = []
    for k, id_ in enumerate(ids):
        number = re.fullmatch(r"0*(\d+)(?:\.0+)?", id_)
        pattern = f"0*{number[1]}" if number else re.escape(id_)
        # In a BIDS name, only the sub- entity identifies the subject: "1" is not "ses-1".
        if entity and "sub-" not in id_:
            matched = re.fullmatch(pattern, entity[1])
        else:
            before = r"(?<!\d)" if number else r"(?<![^\W_])"
            name = _REPEAT.sub("", subject) if number else subject
            matched = re.search(rf"{before}{pattern}(?![^\W_])", name)
        if id_ and matched:
            found.append(k)
    return found


def _by_row(design: np.ndarray, cohort: Cohort, subjects: Sequence[str]) -> dict[str, list[str]]:
    """Give a design matrix's columns for each subject, and the group that they imply."""
    design = design.reshape(len(design), -1)
    read = list(cohort.provenance.get("subjects_read", subjects))
    if len(design) != len(read):
        raise ValueError(
            f"a design matrix needs a row for each of the {len(read)} subjects, in order; "
            f"it has {len(design)}."
        )
    design = design[[read.index(subject) for subject in subjects]]
    table = {str(k + 1): [f"{value:g}" for value in values] for k, values in enumerate(design.T)}
    varying = [head for head, values in table.items() if len(set(values)) > 1]
    if len(varying) == 1:
        table["group"] = table[varying[0]]
    elif np.isin(design, (0, 1)).all() and (design.sum(axis=1) <= 1).all():
        table["group"] = [f"column {row.argmax() + 1}" if row.any() else "" for row in design]
    return table


def _values(table: dict[str, list[str]], column: str, subjects: Sequence[str]) -> list[str]:
    values = [re.sub(r"^(-?\d+)\.0+$", r"\1", value) for value in table[column]]
    if blank := [
        s for s, value in zip(subjects, values, strict=True) if value.casefold() in _BLANK
    ]:
        raise ValueError(
            f"it gives no {column} for {', '.join(blank)}. Fill it in, or omit their files."
        )
    return values


def _two_levels(group: list[str], levels: Sequence[str] | None) -> tuple[str, str]:
    present = sorted(set(group))
    chosen = present if levels is None else [str(level) for level in levels]
    if len(chosen) != 2 or len(set(chosen) & set(present)) != 2:
        raise ValueError(
            f"a test needs two groups, and these subjects are in {', '.join(map(repr, present))}. "
            f"Check {option('column')}, or choose two with {option('levels')}."
        )
    return chosen[0], chosen[1]
