"""Edge lists: a row for each edge, with its two ends and its weight."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from paperlib.io.decode.cells import is_text
from paperlib.io.decode.table import Table
from paperlib.io.decode.variables import Block
from paperlib.io.messages import note, option, quoted
from paperlib.io.names import as_labels
from paperlib.io.networks import Networks
from paperlib.io.options import Options, ask

_ENDS = re.compile(r"(source|from)\|(target|to)|i\|j|row\|col(umn)?|(node|roi|region)_?[1a]\|.*")


class EdgeList(NamedTuple):
    """The rows of an edge list. Its ends are all whole numbers, or all names."""

    ends: np.ndarray
    weights: dict[str, np.ndarray]  # each column that may hold them
    certain: bool
    lost_edge: bool  # the first row was taken as a header, and may as well be an edge


def as_edge_list(item: Block | Table, options: Options) -> EdgeList | None:
    """Take a table as an edge list, if two of its columns may be the ends."""
    if item.values.ndim != 2 or item.values.shape[1] < 3:
        return None
    header, values, words = _columns(item, options)
    counted = len(header) > 3 and (values[:, 0] == range(len(values))).all()
    indexed = counted or (header[1] and not header[0]) if options.index is None else options.index
    columns = [k for k in range(bool(indexed), len(header)) if header[k] not in options.exclude]
    whole = [k for k in columns[:6] if (values[:, k] >= 0).all() and not (values[:, k] % 1).any()]
    lost_edge = options.header is None and header[0] == "0" and not (item.values % 1).any()
    found: dict[tuple, EdgeList] = {}
    for a, b in (*combinations([k for k in columns if k in words], 2), *combinations(whole, 2)):
        ends = np.array([words[a], words[b]]).T if a in words else values[:, [a, b]].astype(int)
        weights = [k for k in columns if k not in (a, b, *words)]
        nodes, shared = np.unique(ends), len(np.intersect1d(*ends.T))
        headed = bool(_ENDS.fullmatch(f"{header[a]}|{header[b]}".casefold()))
        dense = len(ends) > max(len(header), len(nodes)) and 2 * shared >= len(nodes)
        usual = a not in words and [a, b] == columns[:2] and len(weights) == 1
        if a in words:
            paired = shown = bool(shared or options.kind == "edgelist")
        else:  # other layouts must show more, since counts and series are whole numbers too
            paired = (usual or dense) and _are_pairs(ends, nodes)
            shown = paired and (len(weights) == 1 or (values[:, weights] % 1 > 0).any())
        if weights and len(ends) and (headed or paired or usual):
            named = {header[k] or str(k + 1): values[:, k] for k in weights}
            rank = headed, a in words, paired, dense
            found.setdefault(rank, EdgeList(ends, named, headed or shown, lost_edge))
    return found[max(found)] if found else None


def _columns(
    item: Block | Table, options: Options
) -> tuple[list[str], np.ndarray, dict[int, list[str]]]:
    """Give the header, which may be pandas' 0, 1, 2, and below it the numbers and the words."""
    if isinstance(item, Block):
        return [""] * item.values.shape[1], item.values, {}
    words = {k: cells for k, cells in item.text.items() if k or is_text(cells[-1])}
    numbers = [cell for cell in item.top if cell and not is_text(cell)]
    counted = bool(numbers) and numbers == [str(k) for k in range(len(numbers))]
    counted &= not any(cells[0] in cells[1:] for cells in words.values())
    top = int(not item.header and (counted if options.header is None else options.header))
    header = item.top[: item.values.shape[1]] if top else item.header or []
    header = [""] * (item.values.shape[1] - len(header)) + header
    values = item.values[top:]
    if not words and np.isnan(values[:, 0]).any():
        values = values[~np.isnan(values).all(axis=1)]  # like blank lines
    return header, values, {k: cells[top:] for k, cells in words.items()}


def _are_pairs(ends: np.ndarray, nodes: np.ndarray) -> bool:
    """Nodes recur and come in pairs once, which the values of two series do not."""
    recur = 2 * len(nodes) > nodes[-1] or 2 * len(nodes) <= len(ends)
    return bool(recur) and len(np.unique(ends, axis=0)) == len(ends) > 3


def list_nodes(lists: Sequence[EdgeList], atlas: Sequence[str], n_regions: int) -> list:
    """List the regions of all of a study's edge lists, since each may omit some."""
    nodes = list(dict.fromkeys(node for each in lists for node in each.ends.ravel().tolist()))
    if any(isinstance(node, str) for node in nodes):
        names = list(dict.fromkeys(map(str, nodes)))
        spelled = {name.casefold(): name for name in names} | {"": "a name"}
        for name in names:
            if (same := spelled[name.casefold()]) != name:
                raise ValueError(
                    f"An edge list has {quoted(name)} for {same}. Spell each region one way."
                )
        return list(dict.fromkeys(atlas)) if set(names) <= set(atlas) else names
    if not nodes or max(nodes) > max(n_regions, 2 * len(nodes)):
        return sorted(nodes)  # an atlas's codes
    start = min(*nodes, 1)
    return list(range(start, max(max(nodes) + 1, start + n_regions)))


def from_edge_list(edges: EdgeList, nodes: list, variable: str | None) -> Networks:
    """Fill a matrix. A pair that is not listed has weight 0."""
    if edges.lost_edge:
        raise ValueError(f"its first row may be an edge or a header. Say which: {ask('header')}.")
    named = [head for head in edges.weights if head.casefold() == (variable or "weight").casefold()]
    if len(heads := named or list(edges.weights)) > 1:
        choices = option("variable", *heads)
        raise ValueError(f"it is an edge list. Say which column has the weights: {choices}.")
    weights = edges.weights[heads[0]]
    place = {str(node): k for k, node in enumerate(nodes)}
    own, inverse = np.unique(edges.ends, return_inverse=True)
    i, j = np.array([place[str(node)] for node in own])[inverse.reshape(-1, 2)].T
    matrix, listed = np.zeros((len(nodes),) * 2), np.zeros((len(nodes),) * 2, dtype=bool)
    matrix[i, j], listed[i, j] = weights, i != j
    if (overwritten := ~np.isclose(matrix[i, j], weights, equal_nan=True)).any():
        a, b = edges.ends[overwritten][0]
        raise ValueError(
            f"it lists the edge from {a} to {b} with two weights. Keep one row for each edge, "
            "and one subject to a file."
        )
    if np.count_nonzero(listed | listed.T) < len(nodes) * (len(nodes) - 1):
        note("pairs that are not listed have weight 0.")
    # With some pair listed both ways, the list is directed, and a missing way back is a zero.
    matrix = matrix if (listed & listed.T).any() else matrix + matrix.T
    return Networks([matrix], "edge lists", as_labels(list(place)))
