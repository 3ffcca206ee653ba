"""Work out what an array is (matrices, edge vectors or time series) and turn it into networks."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from paperlib.checks import asymmetric_entries
from paperlib.edges import count_nodes
from paperlib.io.options import ReadOptions, check_size, option
from paperlib.io.table import Block, are_times
from paperlib.io.values import is_text


@dataclass
class Contents:
    """The networks in one file, and what they were made from."""

    kind: str
    matrices: list[np.ndarray]
    labels: list[str] | None = None
    subjects: list[str] | None = None


def interpret(block: Block, options: ReadOptions, time_hint: str | None) -> Contents:
    """Turn an array into matrices. ``time_hint`` is the time axis that other evidence suggests."""
    values = block.values
    if not 1 <= values.ndim <= 3 or values.size < 3:
        raise ValueError(f"its array has shape {values.shape}. Save matrices or time series.")
    if values.ndim == 3:
        return _from_stack(values, options)
    if values.ndim == 1 or values.shape[1] == 1:
        block = Block(values.reshape(1, -1))
    kind = options.kind or _guess_kind(block, time_hint)
    if kind == "series":
        return _from_series(block, options.time_axis or _time_axis(block) or time_hint)
    if kind == "matrix":
        return _from_matrix(block)
    rows = block.values.T if options.subject_axis == "last" else block.values
    subjects = block.columns if options.subject_axis == "last" else block.rows
    if kind == "edges":
        return Contents("edge vectors", _from_edges(rows, options.triangle), None, subjects)
    n_nodes = math.isqrt(rows.shape[1])
    if n_nodes**2 != rows.shape[1]:
        raise ValueError(f"a flattened matrix has m² values, but its rows have {rows.shape[1]}.")
    check_size(n_nodes)
    return _mirrored("flattened matrices", rows.reshape(-1, n_nodes, n_nodes), None, subjects)


def name_key(name: str) -> str:
    """Reduce a region's name to what survives R's renaming and a change of case."""
    return re.sub(r"^x(?=\d)", "", re.sub(r"\W", ".", name.casefold()))


def as_labels(names: Sequence[str] | None) -> list[str] | None:
    """Keep real names. Turn a tool's numbering (0, 1, ... or V1, V2, ...) into 1, 2, ...."""
    if not names:
        return None
    numbered = [re.fullmatch(r"(?:V|X|Var)?(\d+)(?:\.0*)?", name) for name in names]
    numbers = [int(match[1]) for match in numbered if match]
    first = min(numbers, default=-1)
    if first in (0, 1) and sorted(numbers) == list(range(first, first + len(names))):
        return [str(number + 1 - first) for number in numbers]
    return list(names)


def numbering(count: int) -> list[str]:
    """Label regions that have no names: 1, 2, ...."""
    return [str(k + 1) for k in range(count)]


def is_numbering(labels: Sequence[str] | None) -> bool:
    """Tell whether labels say no more than the regions' positions do."""
    return labels is None or list(labels) == numbering(len(labels))


def _mirror(matrix: np.ndarray) -> np.ndarray | None:
    """Complete a matrix of which just one triangle is filled; None if it is not such a matrix."""
    below, blank = np.tri(len(matrix), k=-1, dtype=bool), (matrix == 0) | np.isnan(matrix)
    if blank[below].all() == blank.T[below].all():
        return None
    return np.where(below == blank[below].all(), matrix.T, matrix)


def _is_network(matrix: np.ndarray) -> bool:
    """Tell whether a square array is one triangle, or symmetric in nearly all its entries."""
    if len(matrix) < 3 or matrix.shape[0] != matrix.shape[1]:
        return False
    finite = np.nan_to_num(matrix.astype(float), posinf=0, neginf=0)
    return asymmetric_entries(finite).mean() < 0.1 or _mirror(matrix) is not None


def _mirrored(
    kind: str, matrices: np.ndarray, labels: list[str] | None, subjects: list[str] | None
) -> Contents:
    mirrors = [_mirror(matrix) for matrix in matrices]
    if any(mirror is not None for mirror in mirrors):
        kind += " (one triangle, mirrored)"
    full = [w if mirror is None else mirror for w, mirror in zip(matrices, mirrors, strict=True)]
    return Contents(kind, full, labels, subjects)


def _guess_kind(block: Block, time_hint: str | None) -> str:
    values = block.values
    n_rows, n_columns = values.shape
    if n_rows == n_columns:
        return "series" if time_hint and not _is_network(values) else "matrix"
    side, least = math.isqrt(n_columns), min(values.shape)
    if side**2 == n_columns and all(_is_network(row.reshape(side, side)) for row in values):
        return "flattened"
    shape = f"its table is {n_rows} by {n_columns}"
    if _is_network(values[:least, :least]):
        raise ValueError(
            f"{shape}: a connectivity matrix that is truncated, or has extra rows or columns. "
            "Export it again, with nothing but the matrix and its names."
        )
    may_be_edges, axis = count_nodes(n_columns) is not None, _time_axis(block)
    surely_series = axis and not (may_be_edges and (n_rows < n_columns or axis == "last"))
    if least > 2 and (time_hint or surely_series):
        return "series"
    ways = [f"for time series, say which axis is time with {option('time_axis', 'first', 'last')}"]
    if may_be_edges:
        ways.append(
            f"for edge vectors, give their order with {option('triangle', 'upper', 'lower')}"
        )
    raise ValueError(
        f"{shape}, so it is truncated or no matrix. If it is whole data: {'; '.join(ways)}."
    )


def _time_axis(block: Block) -> str | None:
    """Time runs along the axis that has no names, if just one has them."""
    across, down = (
        not (is_numbering(as_labels(names)) or are_times(names or []))
        for names in (block.columns, block.rows)
    )
    if across and not down:
        return "first"
    # Numbers down the side are more likely subjects' ids than regions.
    return "last" if down and not across and any(map(is_text, block.rows or ())) else None


def _from_matrix(block: Block) -> Contents:
    values, columns, rows = block.values, as_labels(block.columns), as_labels(block.rows)
    if values.shape[0] != values.shape[1]:
        raise ValueError(
            f"its table is {values.shape[0]} by {values.shape[1]}, and a matrix is square. If it "
            "is whole, mark its names with header=True (--header) or index=True (--index)."
        )
    labels = columns if is_numbering(rows) and columns else rows
    if rows and columns and rows != columns:
        across, down = [name_key(name) for name in columns], [name_key(name) for name in rows]
        if sorted(across) == sorted(down) and len(set(down)) == len(down):
            values, labels = values[:, [across.index(key) for key in down]], rows
        elif across != down and not (is_numbering(rows) or is_numbering(columns)):
            odd = [name for name in rows if name_key(name) not in across] or rows
            raise ValueError(
                f"its row {odd[0]!r} has no column of that name. Make the names agree."
            )
    contents = _mirrored("matrices", values[None], labels, None)
    if len(values) > 9 and not _is_network(values):
        raise ValueError(
            "its matrix is not symmetric. If it holds time series, say which axis is time with "
            f"{option('time_axis', 'first', 'last')}; if it is directed, save (W + W.T) / 2."
        )
    return contents


def _from_stack(values: np.ndarray, options: ReadOptions) -> Contents:
    views = {"first": values, "last": np.moveaxis(values, -1, 0)}
    axis = options.subject_axis
    if options.kind == "series" and axis:
        series = [_from_series(Block(table), options.time_axis) for table in views[axis]]
        return Contents(series[0].kind, [each.matrices[0] for each in series])
    if options.kind not in (None, "matrix", "series"):
        raise ValueError(f"its array has three axes, so it cannot be of kind {options.kind!r}.")
    fitting = [
        k for k, view in views.items() if view.shape[1] == view.shape[2] and axis in (None, k)
    ]
    if len(fitting) == 2:
        fitting = [k for k in fitting if all(map(_is_network, views[k]))]
    if len(fitting) != 1 or options.kind == "series":
        raise ValueError(
            f"its array has shape {values.shape}. Say which axis runs over subjects with "
            f"{option('subject_axis', 'first', 'last')}, and for time series add "
            f"{option('kind', 'series')}."
        )
    return _mirrored(f"matrices, subjects {fitting[0]}", views[fitting[0]], None, None)


def _from_edges(rows: np.ndarray, triangle: str | None) -> list[np.ndarray]:
    n_nodes = count_nodes(rows.shape[1])
    if n_nodes is None:
        raise ValueError(
            f"an edge vector has m(m-1)/2 values, but its rows have {rows.shape[1]}. If each "
            f"subject is a column, set {option('subject_axis', 'last')}."
        )
    if triangle is None:
        raise ValueError(
            f"edge vectors need their order: set {option('triangle', 'upper', 'lower')}. Upper is "
            "np.triu_indices and squareform; lower is np.tril_indices and nilearn."
        )
    check_size(n_nodes)
    i, j = np.triu_indices(n_nodes, 1) if triangle == "upper" else np.tril_indices(n_nodes, -1)
    matrices = np.zeros((len(rows), n_nodes, n_nodes))
    matrices[:, i, j] = matrices[:, j, i] = rows
    return list(matrices)


def _from_series(block: Block, time_axis: str | None) -> Contents:
    """Correlate the regions. One that is constant or incomplete gets a row and column of NaN."""
    if time_axis is None and block.values.shape[0] <= block.values.shape[1]:
        raise ValueError(f"say which axis is time with {option('time_axis', 'first', 'last')}.")
    series, names = (
        (block.values.T, block.rows) if time_axis == "last" else (block.values, block.columns)
    )
    check_size(series.shape[1])
    if len(series) < 3:
        raise ValueError(f"it has {len(series)} time points, and a correlation needs at least 3.")
    usable = np.isfinite(series).all(axis=0) & (series != series[0]).any(axis=0)
    matrix = np.full((len(usable), len(usable)), np.nan)
    if usable.sum() > 1:
        matrix[np.ix_(usable, usable)] = np.corrcoef(series[:, usable].T)
    kind = (
        f"time series, time in {'columns' if time_axis == 'last' else 'rows'} (Pearson correlation)"
    )
    return Contents(kind, [matrix], as_labels(names))
