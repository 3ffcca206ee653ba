"""Divide a cohort into two groups, by a table or by the inputs that it came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from paperlib.checks import some
from paperlib.cohort import Cohort
from paperlib.io.decode import split_name
from paperlib.io.decode.cells import ERROR_CELL, UNSTORED
from paperlib.io.files import PathLike, find_files
from paperlib.io.messages import note, noting, option, quoted, reading
from paperlib.io.names import column_key
from paperlib.io.participants import Conflict, level_key, levels_of, match_table, scan_columns

_GROUP_COLUMNS = ("group", "dx_group", "diagnosis", "dx", "class")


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
    sheet: str | None = None,
    encoding: str | None = None,
) -> Groups:
    """Split a cohort by a participants table (matched by id) or a design matrix (by row).

    An id must stand whole in a subject's name: ``sub-1`` matches ``sub-1_bold`` and never
    ``sub-10``. Rows for other subjects are ignored; a subject without a group is an error.
    A table of numbers without a header is a design matrix, whose columns are named "1", "2"
    and so on: either one indicator column for each group, or a column of group codes. If its
    first column holds the subjects' ids, it is matched by them. Groups and strata that differ
    only in case or spaces are merged.

    Parameters
    ----------
    column, strata, id_column
        The columns that hold the group, the site or pair, and the id. The usual names for
        the group and the id are found unasked. Repeated scans also have ``"subject"`` and
        ``"session"``, as in :func:`load_participants`.
    levels
        The two groups to compare, as ``a`` and ``b``. By default, the two that exist, sorted.
    sheet
        The workbook's sheet, if several match the subjects.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> import numpy as np
    >>> cohort = Cohort(np.ones((2, 3, 3)), subjects=["sub-1", "sub-10"])
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "participants.csv")
    ...     _ = path.write_text("participant_id,group\\nsub-10,patient\\nsub-1,control")
    ...     groups = load_groups(path, cohort)
    >>> groups.names, groups.a.subjects
    (('control', 'patient'), ('sub-1',))
    """
    with noting(), reading(path):
        keep = cohort.provenance.get("repeats") == "keep"
        table, id_head = match_table(path, cohort, keep, id_column, sheet, encoding)
        scans = scan_columns(table, id_head)
        if id_head is None:
            table = table.assign(**_implied_group(table))
        if column is None:
            own = [head for head in table if head != id_head]
            usual = [head for head in own if column_key(head) in _GROUP_COLUMNS]
            if len(candidates := usual or own) > 1:
                choices = _choices(table[own], "column")
                raise ValueError(f"say which column holds the group with {choices}.")
            column = candidates[0] if candidates else "group"
        table = table.assign(**{head: cells for head, cells in scans.items() if head not in table})
        group = _values(table, column, "column")
        names = _two_levels(group, levels)
        a, b = ([k for k, value in enumerate(group) if value == name] for name in names)
        sites = None if strata is None else _values(table.iloc[a + b], strata, "strata")
        people = [scans["subject"][k] for k in a + b]
        if len(set(people)) < len(people) and not (sites and _same_division(people, sites)):
            note(
                "a person's scans are permuted as if they were independent, which makes p-values "
                f"too small. Use {option('repeats', 'mean')}; or, to compare a person's sessions, "
                f"{option('strata', 'subject')}."
            )
    left_out = [name for name, value in zip(table.index, group, strict=True) if value not in names]
    return Groups(cohort[a], cohort[b], names, sites, left_out)


def groups_by_input(inputs: Sequence[PathLike], cohort: Cohort) -> Groups:
    """Split a cohort that was read from two files, folders or globs, with a group in each."""
    way = f"Give two that each hold a group, or a table with {option('groups')}"
    if len(inputs) != 2:
        raise ValueError(f"There are {len(inputs)} inputs, and so no two groups. {way}.")
    members = []
    for given in inputs:
        files = {str(file) for file in find_files(given)}
        sources = cohort.provenance["scans"].values()
        members.append([k for k, scans in enumerate(sources) if files & {*scans.values()}])
        if len(members[-1]) < 2:
            raise ValueError(f"{given} holds fewer than two subjects, and so no group. {way}.")
    if set(members[0]) & set(members[1]):
        raise ValueError(f"Scans from both inputs were averaged. Set {option('repeats', 'keep')}.")
    first, second = (split_name(Path(given).resolve())[0] for given in inputs)
    if first == second or any(sign in first + second for sign in "*?["):
        first, second = map(str, inputs)
    return Groups(cohort[members[0]], cohort[members[1]], (first, second), None, [])


def _same_division(people: list[str], strata: list[str]) -> bool:
    """Tell whether each person is a stratum."""
    return len(set(zip(people, strata, strict=True))) == len(set(people)) == len(set(strata))


def _implied_group(design: pd.DataFrame) -> dict[str, Sequence[str]]:
    """A design implies the group by its one column that varies, or by its indicators."""
    if len(varying := design.columns[design.nunique() > 1]) == 1:
        return {"group": design[varying[0]]}
    ones = design.to_numpy() == "1"
    if design.isin(["0", "1"]).all(axis=None) and (ones.sum(axis=1) <= 1).all():
        return {"group": [f"column {row.argmax() + 1}" if row.any() else "" for row in ones]}
    return {}


def _choices(table: pd.DataFrame, name: str) -> str:
    """Offer the complete columns that vary: for the group, those of two levels if there are any."""
    found = {head: {*map(level_key, cells)} for head, cells in table.items()}
    found = {head: each for head, each in found.items() if "" not in each and len(each) > 1}
    return option(name, *([h for h in found if len(found[h]) == 2 and name == "column"] or found))


def _values(table: pd.DataFrame, given: str, name: str) -> list[str]:
    if not (found := [head for head in table if head.casefold() == str(given).casefold()]):
        raise ValueError(f"it has no column {given!r}. Choose with {_choices(table, name)}.")
    head = given if given in found else found[0]
    for subject, cell in table[head].items():
        if isinstance(cell, Conflict):
            raise ValueError(f"the {head} of {subject} is {cell}. Keep one row, or mend them.")
    values = levels_of(head, list(table[head]))
    blank = [s for s, v in zip(table.index, values, strict=True) if not v or ERROR_CELL.match(v)]
    if blank:
        way = "Its formulas have no stored value: open and save the workbook"
        way = way if UNSTORED in values else "Fill it in, or omit their files"
        raise ValueError(f"it gives no {head} for {some(blank)}. {way}.")
    return values


def _two_levels(group: list[str], levels: Sequence[str] | None) -> tuple[str, str]:
    present = {level_key(level): level for level in sorted(set(group))}
    chosen = list(present) if levels is None else [level_key(str(level)) for level in levels]
    if len(chosen) != 2 or len(set(chosen) & set(present)) != 2:
        way = f", or choose two with {option('levels')}" if len(present) > 1 else ""
        raise ValueError(
            f"a test needs two groups, and these subjects are in "
            f"{some(map(quoted, present.values()))}. Check {option('column')}{way}."
        )
    return present[chosen[0]], present[chosen[1]]
