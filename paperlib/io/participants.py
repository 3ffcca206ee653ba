"""Give each subject its row of a participants table (by id) or of a design matrix (by order)."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from paperlib.checks import some
from paperlib.cohort import Cohort
from paperlib.io.atlas import ID_COLUMNS
from paperlib.io.decode import decode, read_sheets
from paperlib.io.decode.arrays import is_binary
from paperlib.io.decode.cells import ERROR_CELL, Row, is_text, numbers, parse_number, to_values
from paperlib.io.files import PathLike
from paperlib.io.messages import note, noting, option, quoted, reading
from paperlib.io.names import BIDS_ID, column_key, numbering
from paperlib.io.options import Options, ask
from paperlib.io.subjects import id_key, match_ids, person, repeat_labels

_BLANK = ("", "n/a", "na", "nan", "#n/a", ".")
_VISITS = {"ses": r"(session|ses|visit)(_id)?|timepoint|wave", "run": r"run(_id)?"}


class Conflict(str):
    """Stands for a cell on which a subject's rows disagree, and says how."""


def load_participants(
    path: PathLike,
    cohort: Cohort,
    *,
    id_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a participants table or a design matrix, with a row for each of a cohort's subjects.

    Rows are matched as :func:`load_groups` matches them, and the index is ``cohort.subjects``.
    Columns of numbers are numeric, blanks are NaN, and levels that differ only in case or
    spaces are merged. A design matrix's columns are named "1", "2" and so on.

    Two columns are added, unless the table has them: ``subject``, which is the same for a
    person's repeated scans, and ``session``, if the scans' names state a session or run.

    Parameters
    ----------
    id_column, sheet
        The column that holds the id, and the workbook's sheet, where they are not found unasked.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> cohort = Cohort(np.ones((2, 3, 3)), subjects=["sub-1_ses-1", "sub-1_ses-2"])
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "participants.csv")
    ...     _ = path.write_text("id,age\\nsub-2,40\\nsub-1,31")
    ...     load_participants(path, cohort)
                    id  age subject session
    sub-1_ses-1  sub-1   31   sub-1   ses-1
    sub-1_ses-2  sub-1   31   sub-1   ses-2
    """
    with noting(), reading(path):
        # Here the column "subject" shows repeats, so a cohort made by hand need not declare them.
        keep = cohort.provenance.get("repeats", "keep") == "keep"
        table, id_head = match_table(path, cohort, keep, id_column, sheet, encoding)
        typed = {h: cells if h == id_head else _typed(h, list(cells)) for h, cells in table.items()}
        scans = scan_columns(table, id_head)
        added = {head: scans[head] for head in scans if head == id_head or head not in typed}
    return pd.DataFrame(typed | added, index=table.index).replace("", np.nan)


def scan_columns(table: pd.DataFrame, id_head: str | None) -> dict[str, list[str]]:
    """Give each scan's person, and its session if names state one."""
    labels = [repeat_labels(name) for name in table.index]
    sessions = [
        f"ses-{e['ses']}" if "ses" in e else "_".join(map("-".join, e.items())) for e in labels
    ]
    people = [person(name) for name in (table.index if id_head is None else table[id_head])]
    return {"subject": people} | ({"session": sessions} if any(sessions) else {})


def level_key(level: str) -> str:
    """Reduce a level to what does not depend on case or spaces."""
    return "".join(level.casefold().split())


def levels_of(head: str, cells: Sequence[str]) -> list[str]:
    """Give each level its commonest spelling, and each blank none."""
    cells = ["" if cell.casefold() in _BLANK else cell for cell in cells]
    cells = [re.sub(r"^(-?\d+)\.0+$", r"\1", cell) for cell in cells]  # 1.0 is 1
    spelled = {level_key(cell): cell for cell, _ in Counter(cells).most_common()[::-1]}
    merged = {cell: spelled[level_key(cell)] for cell in cells}
    if changed := [f"{quoted(a)} as {quoted(b)}" for a, b in merged.items() if a != b]:
        note(f"in column {quoted(head)}, read {some(changed, 3)}.")
    return [merged[cell] for cell in cells]


def _typed(head: str, cells: list[str]) -> Sequence[object]:
    for why, spoiled in (
        ("a subject's rows disagree", [isinstance(cell, Conflict) for cell in cells]),
        ("it has an error, or a formula with no stored value", [*map(ERROR_CELL.match, cells)]),
    ):
        if any(spoiled):
            note(f"left column {quoted(head)} blank where {why}.")
            cells = ["" if bad else cell for cell, bad in zip(cells, spoiled, strict=True)]
    words = [c for c in cells if parse_number(c) is None or c.casefold() in ("true", "false")]
    values = numbers(cells)
    if not words:
        whole = (np.abs(values) < 2**53).all() and not (values % 1).any()
        return values.astype(int if whole else float).tolist()
    if len(words) < np.isfinite(values).sum():
        note(f"column {quoted(head)} is read as text, since it holds {quoted(words[0])}.")
    return levels_of(head, cells)


def match_table(
    path: PathLike,
    cohort: Cohort,
    keep: bool,
    id_column: str | None,
    sheet: str | None,
    encoding: str | None,
) -> tuple[pd.DataFrame, str | None]:
    """Give each subject's cells, and the column of ids if any. With ``keep``, scans share a row."""
    path, options = Path(path).expanduser(), Options(variable=sheet, encoding=encoding)
    study = _Study(cohort, keep, id_column and str(id_column))
    if is_binary(path):
        values = decode(path, options)[0].values.astype(float)
        return study.match([Row(k, [*map(str, np.ravel(row))]) for k, row in enumerate(values, 1)])
    sheets, errors = read_sheets(path, options), {}
    for name, rows in sheets.items() if len(sheets) > 1 else ():
        try:
            with noting(aloud=False):
                study.match(rows)
        except ValueError as error:
            errors[name] = error
    if not (fitting := [name for name in sheets if name not in errors]):
        name = max(sheets, key=lambda name: study.header_row(sheets[name]) is not None)
        raise ValueError(f"no sheet matches the subjects. In {quoted(name)}, {errors[name]}")
    if len(fitting) > 1:
        raise ValueError(f"several sheets match. Choose with {option('sheet', *fitting)}.")
    if errors:
        note(f"read the sheet {quoted(fitting[0])}, which alone matches the subjects.")
    return study.match(sheets[fitting[0]])


class _Study:
    """The subjects, each with the scans that it is made of."""

    def __init__(self, cohort: Cohort, keep: bool, id_column: str | None) -> None:
        subjects = cohort.subjects or [f"#{k + 1}" for k in range(len(cohort))]
        self.keep, self.id_column = keep, id_column
        self.read = list(cohort.provenance.get("subjects_read", subjects))
        self.scans = {s: list(cohort.provenance.get("scans", {}).get(s, [s])) for s in subjects}
        self.names = [name for scans in self.scans.values() for name in scans]
        self.named = [name for name in self.names if not re.search(r"#\d+$", name)]

    def header_row(self, rows: list[Row]) -> int | None:
        """Find the row that names a column of ids."""
        known = {*ID_COLUMNS, column_key(self.id_column or "id")}
        heads = ({column_key(cell) for cell in row.cells if is_text(cell)} for row in rows)
        return next((k for k, each in enumerate(heads) if known & each), None)

    def match(self, rows: list[Row]) -> tuple[pd.DataFrame, str | None]:
        """Match one sheet."""
        if any(is_text(cell) for row in rows[:5] for cell in row.cells):
            table = self._table(rows)
            id_head: str | None = self._find_ids(table)
        else:
            table, id_head = self._design(rows)
        people = list(dict.fromkeys(map(person, self.read)))
        if id_head is not None:
            found = self._by_id(table, ids := list(table[id_head]))
        elif len(table) == len(self.read):
            ids, found = self.read, {name: [k] for k, name in enumerate(self.read)}
        elif len(table) == len(people):
            ids, found = people, {name: [people.index(person(name))] for name in self.read}
        else:
            raise ValueError(
                f"a design matrix needs a row for each of the {len(self.read)} subjects, in order; "
                f"it has {len(table)}."
            )
        if id_head is None and self.named != sorted(self.named):  # MATLAB and the shell sort so
            note(f"matched rows to subjects in this order: {some(self.named, 12)}. Check it.")
        own = {
            subject: [k for scan in scans for k in found[scan]]
            for subject, scans in self.scans.items()
        }
        self._check_shared({subject: ids[rows[0]] for subject, rows in own.items()})
        if id_head is not None:
            single = set(map(len, own.values())) == {1}
            table[id_head] = ids if single else list(map(person, ids))
        columns = {head: list(_agreed(table[head], own.values())) for head in table}
        return pd.DataFrame(columns, list(own), dtype=object), id_head

    def _check_shared(self, ids: dict[str, str]) -> None:
        """One id serves several subjects only if they are scans that the user chose to keep."""
        holders: dict[str, str] = {}
        for subject, id_ in ids.items():
            other = holders.setdefault(id_, subject)
            alike = person(other) == person(subject)
            kept = self.keep and (alike or is_text(id_) or BIDS_ID.search(subject))
            if other != subject and not kept:
                way = "Keep one file for each subject, or use whole file names as ids"
                way = f"For repeated scans, load the cohort with {ask('repeats')}" if alike else way
                raise ValueError(f"{other} and {subject} both match the id {quoted(id_)}. {way}.")

    def _table(self, rows: list[Row]) -> pd.DataFrame:
        top, first = self.header_row(rows), rows[0].cells
        header, body = rows[top or 0].cells, rows[(top or 0) + 1 :]
        if top is None and (self._rows(first) or re.search(r"\d\d|^\d|-\d", first[0])):
            header, body = numbering(len(first)), rows  # the first row is a subject's
        if body and all(len(row.cells) == len(header) + 1 for row in body):
            header = [*header, ""] if not any(row.cells[-1] for row in body) else ["", *header]
        if long := [row.line for row in body if any(row.cells[len(header) :])]:
            raise ValueError(f"line {long[0]} has more cells than the header. Quote its text.")
        if twice := [head for head in header if head and header.count(head) > 1]:
            raise ValueError(f"two columns are named {quoted(twice[0])}. Rename one.")
        row_names = top is None and body and body[0].cells[0] != "0"  # pandas' index is no id
        kept = {head: k for k, head in enumerate(header) if head or (k == 0 and row_names)}
        columns = {
            head: ["".join(row.cells[k : k + 1]) for row in body] for head, k in kept.items()
        }
        return pd.DataFrame(columns, [row.line for row in body], dtype=object)

    def _design(self, rows: list[Row]) -> tuple[pd.DataFrame, str | None]:
        """Numbers are matched by id if their first column has the subjects', else by row."""
        width = max(len(row.cells) for row in rows)
        values = to_values([Row(n, (cells + [""] * width)[:width]) for n, cells, _ in rows], None)
        values = values[:, ~np.isnan(values).all(axis=0)]
        values = values.T if values.shape == (1, len(self.read)) else values
        corner = 1 if np.isnan(values[0, 0]) else 0
        counted = (values[0, corner:] == range(values.shape[1] - corner)).all()
        # This is pandas' header; but 0, 1 without a corner is as likely a row of indicators.
        if counted and (corner or width > 2) and len(values) == len(self.read) + 1:
            values = values[1:, corner:]
        cells = [[f"{x:.15g}" for x in row] for row in values]
        table = pd.DataFrame(cells, range(1, len(cells) + 1), numbering(values.shape[1]), object)
        if self.id_column:
            return table, self._find_ids(table)
        for head, column in zip(table, values.T, strict=True):
            distinct = len(set(column)) == len(column) and max(column) > 1 and values.shape[1] > 1
            other_length = len(set(column)) > 2 and len(table) != len(self.read)
            ids = (distinct or other_length) and 2 * len(self._rows(table[head])) > len(self.names)
            if ids and head == "1":
                note("its first column holds the subjects' ids, so rows were matched by id.")
                return table, head
            if ids:  # or a covariate, such as the order of the scans
                note(f"rows were matched in order. For ids, set {option('id_column', head)}.")
            elif head == "1" and distinct and not (column % 1).any():
                note("rows were matched in order: the first column is not the subjects' ids.")
        return table, None

    def _rows(self, ids: Iterable[str]) -> list[list[int]]:
        """Give the rows that each scan matches, for the scans that match any."""
        try:
            with noting(aloud=False):
                return list(filter(None, match_ids(self.named, list(ids))))
        except ValueError:  # several numbers in the names match
            return [[]] * len(self.names)

    def _find_ids(self, table: pd.DataFrame) -> str:
        """Take the column asked for; else one with a usual name; else the one that matches."""
        worded = [head for head in table if any(map(is_text, table[head]))]
        usual = [head for key in ID_COLUMNS for head in table if column_key(head) == key]
        if self.id_column is not None:
            usual = [head for head in table if head.casefold() == self.id_column.casefold()]
        elif len(usual) == 1 and usual[0] not in worded:  # it may be a serial number
            own, rows = self._rows(table[usual[0]]), {h: self._rows(table[h]) for h in worded}
            if rivals := [h for h in worded if len(rows[h]) == len(self.names) and rows[h] != own]:
                way = option("id_column", *rivals)
                note(f"matched by {quoted(usual[0])}, but another column disagrees: see {way}.")
        if len(usual) == 1 or (usual and column_key(usual[0]) == ID_COLUMNS[0]) or not self.named:
            return [*usual, *table][0]
        counts = {head: len(self._rows(table[head])) for head in usual or table}
        whole = [head for head, count in counts.items() if count == len(self.names)]
        # Small numbers match by chance, and a first column without a name may number the rows.
        credible = usual or [*worded, *filter(None, table.columns[:1])]
        if self.id_column is None and len(whole) == 1 and whole[0] in credible:
            note(f"took column {quoted(whole[0])} as the subjects' ids.")
            return whole[0]
        partly = [h for h, n in counts.items() if n > (0 if h in worded else len(self.names) / 2)]
        problem = f"it has no column {self.id_column!r}" if self.id_column else "its id is unclear"
        if choices := whole or partly:
            raise ValueError(f"{problem}. Choose with {option('id_column', *choices)}.")
        raise ValueError(
            f"{problem}: no column matches a name such as {self.names[0]}. Add a "
            "column 'participant_id'; or, to match by row, give just numbers with no header."
        )

    def _by_id(self, table: pd.DataFrame, ids: list[str]) -> dict[str, list[int]]:
        if not set(self.names) - set(self.named) <= set(ids):
            raise ValueError(
                "it matches by id, but these subjects have none. Name them with "
                f"{option('subjects')}, or give a design matrix, which matches by row."
            )
        visits = {
            kind: [_visit(cell) for cell in table[head]]
            for kind, usual in _VISITS.items()
            for head in table
            if re.fullmatch(usual, column_key(head)) and len(set(ids)) < len(ids)
        }
        found = dict(zip(self.names, match_ids(self.names, ids), strict=True))
        for name, rows in found.items():
            for kind, label in repeat_labels(name).items():
                rows[:] = [
                    k for k in rows if kind not in visits or visits[kind][k] == _visit(label)
                ]
            if len({id_key(ids[k]) for k in rows}) > 1:
                both = " and ".join(f"{quoted(ids[k])} on line {table.index[k]}" for k in rows[:2])
                raise ValueError(f"subject {name} matches {both}. Use whole file names as ids.")
        if unmatched := [name for name, rows in found.items() if not rows]:
            way = "Add them, or omit their files"
            if ids and len(unmatched) == len(found):
                way = (
                    f"Its ids, such as {quoted(ids[0])}, must stand whole in these names. Change "
                    f"them, or rename the subjects with {option('subjects')}"
                )
            raise ValueError(f"it has no row for {some(unmatched)}. {way}.")
        return found


def _agreed(column: pd.Series, rows: Iterable[list[int]]) -> Iterator[str]:
    """Take each subject's cell. Where a subject has several rows, they must agree."""
    cells = list(column.items())
    for own in ([cells[k] for k in each] for each in rows):
        given = {level_key(c): (line, c) for line, c in own if c.casefold() not in _BLANK}
        both = " and ".join(f"{quoted(c)} on line {line}" for line, c in [*given.values()][:2])
        yield Conflict(both) if len(given) > 1 else "".join(c for _, c in given.values())


def _visit(label: str) -> str:
    return id_key(re.sub(r"^(session|ses|visit|run|wave|[vt](?=\d))[-_ ]?", "", label.lower()))
