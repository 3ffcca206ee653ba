"""Say what a study's numbers are, and turn them into networks.

Each kind offers the readings that an array's shape allows, with the evidence for them. One that
stands out is taken. Of several, the user is asked. A choice that the numbers refute fails.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import islice, product
from pathlib import Path
from typing import Any

import numpy as np

from paperlib.edges import count_nodes
from paperlib.io import verify
from paperlib.io.atlas import Atlas
from paperlib.io.decode.table import Table
from paperlib.io.decode.variables import Block
from paperlib.io.edge_lists import EdgeList, as_edge_list, from_edge_list, list_nodes
from paperlib.io.headings import are_codes, named_axis, with_headings
from paperlib.io.messages import note, option, reading
from paperlib.io.names import BIDS_ID, as_labels, name_key
from paperlib.io.networks import Networks, from_matrices, from_series, from_vectors
from paperlib.io.options import MAX_REGIONS, Options, check_size

POSSIBLE, LIKELY, CERTAIN = range(3)
_LAYOUT = ("time_axis", "triangle", "diagonal", "kind", "subject_axis")
_NEVER_IMPLIED = {"subject_axis", "index"}  # naming the kind does not say these
_PLACES: dict[str, dict[str, Any]] = {  # where a table may keep its subjects' vectors
    "": {},
    " after an index": {"index": True},
    " in columns": {"subject_axis": "last"},
}
_RULES = {
    None: "which fits no kind of data",
    "matrix": "but a matrix is square, with at least 3 regions",
    "flattened": "but a flattened matrix has m² values",
    "edges": "but an edge vector has m(m-1)/2 values, or m(m+1)/2 with the diagonal",
    "edgelist": "but an edge list has two columns of names or whole numbers, and one of weights",
    "series": "but a series has at least 3 time points and 3 regions",
}


@dataclass
class Reading:
    """One way to take the numbers."""

    what: str
    choice: dict[str, Any]  # the options that describe it
    needs: list[str]  # those of them that select it, where nothing else does
    n_regions: int
    build: Callable[[], Networks]
    evidence: int = POSSIBLE
    doubt: str = ""  # what to note if it is taken
    objection: str = ""  # why the numbers refute it

    def allows(self, given: dict[str, Any]) -> bool:
        return all(given.get(name, value) == value for name, value in self.choice.items())


def interpret(
    decoded: Sequence[tuple[Path, Block | Table]], options: Options, atlases: Sequence[Atlas]
) -> list[Networks]:
    """Turn each array or table into networks, in the light of the others and of the atlases."""
    full = [item for _, item in decoded if isinstance(item, Table) and any(item.text[0])]
    widths = dict(sorted((table.n_cells, table.values.shape[1]) for table in full))
    items, read = [], []
    for file, item in decoded:
        with reading(file):
            edges = as_edge_list(item, options)
            if isinstance(item, Table):
                listed = edges and (edges.certain or options.kind == "edgelist")
                item = Block(item.values) if listed else with_headings(item, options, widths)
        if item.values.ndim and item.values.shape[1:] in ((), (1,)):  # a lone vector is a row
            item = Block(item.values.reshape(1, -1), names=item.names)
        items.append((file, item, edges))
    study = _Study([b for _, b, _ in items], [e for *_, e in items if e], options, atlases)
    for file, block, edges in items:
        with reading(file):
            each = study.read(block, edges) if block.values.size else Networks([np.empty((0, 0))])
            size, each.file = len(each.matrices[0]), file
            each.labels = each.labels or as_labels(_if_fitting(block.names, size, "names"))
            each.coords = _if_fitting(block.coords, size, "coordinates")
        read.append(each)
    return read


def _if_fitting(stored: Any, n_regions: int, what: str) -> Any:
    """Accept the names or coordinates that lie beside an array, if there is one for each region."""
    if stored is None or len(stored) == n_regions:
        return stored
    if n_regions:
        note(f"passed over its {len(stored)} {what}, since it has {n_regions} regions.")
    return None


class _Study:
    """Each kind's readings of an array, given what the study's other files reveal."""

    def __init__(
        self, blocks: list[Block], lists: list[EdgeList], options: Options, atlases: Sequence[Atlas]
    ) -> None:
        self.options, atlas = options, atlases[0].regions() if atlases else Atlas()
        self.given = {name: value for name, value in vars(options).items() if value is not None}
        self.nodes = list_nodes(lists, atlas.names or (), len(atlas))
        self.listed = any(each.certain for each in lists)
        counts = {count for atlas in atlases for count in (len(atlas), len(atlas.regions()))}
        self.sizes = counts | {count + len(options.exclude) for count in counts}
        tables = [block for block in blocks if block.values.size and block.values.ndim == 2]
        self.time_axis = _varying_axis(np.array([table.values.shape for table in tables]))
        self.tables, self.order_evidence = tables, cache(partial(_order_evidence, tables, options))

    def read(self, block: Block, edges: EdgeList | None) -> Networks:
        """Gather the readings, and build the one that stands out."""
        shape, kind = " by ".join(map(str, block.values.shape)), self.options.kind
        its = f"its {'table' if block.values.ndim == 2 else 'array'} is {shape or 'one number'}"
        if not 1 <= block.values.ndim <= 3:
            raise ValueError(f"{its}. Save matrices or series, one band or session at a time.")
        readings = [self._edge_list(edges)] if edges else []
        for offer in (self._matrices, self._vectors, partial(self._series, listed=bool(edges))):
            if not any(each.evidence == CERTAIN for each in readings):
                readings += [each for each in offer(block) if each.n_regions >= 3]
        if block.rows and all(map(BIDS_ID.fullmatch, block.rows)) and kind in (None, "edges"):
            by_rows = (each for each in readings if each.choice.get("subject_axis") != "last")
            readings, kind = [each for each in by_rows if "time_axis" not in each.choice], "edges"
        sure = [each for each in readings if each.evidence == CERTAIN]
        uneven = not sure and block.values.ndim == 2 and len(set(block.values.shape)) == 2
        if uneven and kind not in ("edges", "edgelist") and verify.is_cut_matrix(block.values):
            raise ValueError(
                f"{its}: a connectivity matrix that is truncated, or has extra rows or columns. "
                "Export it again, with just one matrix and its names."
            )
        fits = [each for each in sure or readings if each.allows(self.given)]
        if sure and not fits:
            wrong = [k for k in _LAYOUT if self.given.get(k) not in (None, sure[0].choice.get(k))]
            way = f"Drop {option(wrong[0], self.given[wrong[0]])}, or leave this file out."
            raise ValueError(f"{its}, and its numbers show that it holds {sure[0].what}. {way}")
        if not fits:
            rule = _RULES[kind]
            if kind == "edges" and block.columns:  # only a name can exclude a column
                rule += f". Leave out other columns with {option('exclude')}"
            raise ValueError(f"{its}, {rule}. {_ask(readings, 'Say instead')}")
        if not (chosen := self._choose(fits, block)):
            raise ValueError(f"{its}. {_ask(fits)}")
        if chosen.objection:
            raise ValueError(chosen.objection)
        if chosen.doubt:
            note(chosen.doubt)
        return replace(chosen.build(), axis=chosen.choice.get("subject_axis", "first"))

    def _choose(self, fits: list[Reading], block: Block) -> Reading | None:
        """Narrow the list in place, by the evidence, the atlas's size, and the user's word."""
        sizes = {len(block.names)} if block.names else self.sizes
        for prefer in (
            lambda each: each.n_regions <= MAX_REGIONS,
            lambda each: each.evidence,
            lambda each: each.n_regions in sizes,
            lambda each: set(each.needs) <= set(self.given),
        ):
            fits[:] = list(filter(prefer, fits)) or fits
        best, kind = fits[0], fits[0].choice["kind"]
        check_size(best.n_regions)
        told = set(best.needs) <= set(self.given)
        # A count of regions may settle a series' axes, unless the table has a matrix's diagonal.
        sized = kind == "series" and best.n_regions in sizes and not best.evidence
        sized &= block.values.ndim > 2 or not verify.is_constant(block.values.diagonal())
        implied = self.options.kind and set(best.needs) & _NEVER_IMPLIED <= set(self.given)
        if len(fits) > 1 or not (told or implied or best.evidence or sized):
            return None
        if not told and (sized or kind in ("edges", "edgelist")):
            note(f"read as {best.what}, to judge by {'the atlas' if sized else 'its numbers'}.")
        return best

    def _edge_list(self, edges: EdgeList) -> Reading:
        first = self.nodes[0]
        what = "an edge list" + (f", with regions from {first}" if isinstance(first, int) else "")
        build = partial(from_edge_list, edges, self.nodes, self.options.variable)
        evidence = CERTAIN if self.listed else POSSIBLE
        return Reading(what, {"kind": "edgelist"}, ["kind"], len(self.nodes), build, evidence)

    def _matrices(self, block: Block) -> Iterator[Reading]:
        for axis, stack in _stacks(block.values):
            if stack.shape[1] == stack.shape[2]:
                what = f"matrices, subjects {axis}" if axis else "matrices"
                build = partial(from_matrices, what, stack, block.rows, block.columns)
                evidence = _squares(stack) or (LIKELY if _named_alike(block) else POSSIBLE)
                choice = {"kind": "matrix"} | ({"subject_axis": axis} if axis else {})
                needs = ["subject_axis"] if axis and len(stack) == stack.shape[1] else []
                if not evidence:
                    what, needs = "directed networks", [*needs, "symmetrize"]
                    choice["symmetrize"] = self.options.symmetrize or "mean"
                yield Reading(what, choice, needs, stack.shape[1], build, evidence)

    def _vectors(self, block: Block) -> Iterator[Reading]:
        """Take each row, or each column, as a whole matrix or as one triangle."""
        for where, vectors in _as_vectors(block, self.options).items():
            (n, length), told = vectors.values.shape, where or self.options.subject_axis
            for each in (*self._flattened(vectors, where), *self._triangles(vectors, where)):
                each.choice |= {"subject_axis": "first"} | _PLACES[where]
                each.needs += _PLACES[where]
                if "index" in each.needs:  # counts look like ids, so this is never assumed
                    each.evidence = POSSIBLE
                if n >= length and count_nodes(n) and not (each.evidence or told):
                    way = option("subject_axis", "last")
                    each.doubt = f"took its {n:,} rows as subjects. If they are edges, set {way}."
                yield each

    def _flattened(self, vectors: Block, where: str) -> Iterator[Reading]:
        length = vectors.values.shape[1]
        if (m := math.isqrt(length)) ** 2 != length or m < 3:
            return
        stack, kind = vectors.values.reshape(-1, m, m), "flattened matrices"
        if (found := _squares(stack)) or self.options.kind == "flattened":
            build = partial(from_matrices, kind, stack, subjects=vectors.rows)
            evidence = CERTAIN if found == CERTAIN else POSSIBLE
            yield Reading(kind + where, {"kind": "flattened"}, ["kind"], m, build, evidence)

    def _triangles(self, vectors: Block, where: str) -> Iterator[Reading]:
        if (m := count_nodes(length := vectors.values.shape[1]) or 0) < 3:
            return
        signs, valid = self.order_evidence(where, length)
        for triangle, diagonal in product(signs, (False, True)):
            if diagonal and not (signs[triangle] or self.options.diagonal or m - 1 in self.sizes):
                continue
            each = Reading(
                f"edge vectors{' with a diagonal' * diagonal}{where}, in {triangle} order",
                {"kind": "edges", "triangle": triangle, "diagonal": diagonal},
                ["triangle", "diagonal"] if diagonal or any(signs.values()) else ["triangle"],
                m - diagonal,
                partial(from_vectors, vectors, triangle, diagonal),
            )
            if diagonal and signs[triangle] == verify.SURELY:
                each.evidence = CERTAIN if vectors.values[0, 0] else LIKELY
            elif valid:
                if not diagonal and (triangle == valid or self.options.triangle):
                    each.evidence = LIKELY
                if diagonal or triangle != valid:
                    way = option("diagonal", False) if diagonal else option("triangle", valid)
                    each.objection = (
                        f"only {way} gives valid correlation matrices. Set that; or, if these are "
                        "no correlations, save them as square matrices."
                    )
            elif triangle == "lower" and not (diagonal or self.sizes or "diagonal" in self.given):
                way = option("diagonal", True)  # nilearn's tangent vectors give no sign of theirs
                each.doubt = f"read as {m} regions. If it has nilearn's diagonal, set {way}."
            yield each

    def _series(self, block: Block, listed: bool) -> Iterator[Reading]:
        named, hint = named_axis(block), block.time_axis or self.time_axis
        rows = [*_as_vectors(block, self.options).values()][:-1]  # the last is that of the columns
        has_edge_rows = any(count_nodes(each.values.shape[1]) for each in rows)
        for (subjects, stack), axis in product(_stacks(block.values), ("first", "last")):
            stack = stack if axis == "first" else stack.transpose(0, 2, 1)
            (n_times, m), names = stack.shape[1:], block.columns if axis == "first" else block.rows
            # Names may as well be those of edges, or of subjects who each have a row of edges.
            vectors = has_edge_rows and (n_times < m or axis == "last")
            likely = axis == (named or hint) and bool(hint or not (vectors or n_times == m))
            likely &= not subjects and not listed  # what may be an edge list is never assumed
            usual = named or hint or ("first" if n_times > m else None)
            choice = {"kind": "series", "time_axis": axis}
            needs = ["kind" if self.options.kind and axis == usual else "time_axis"]
            if subjects:
                choice["subject_axis"] = subjects
                needs.append("subject_axis")
            what = f"time series, time in {'rows' if axis == 'first' else 'columns'}"
            build = partial(from_series, what, stack, as_labels(names), self.options.exclude)
            each = Reading(what, choice, needs, m, build, LIKELY if likely else POSSIBLE)
            # One or two tables more often hold subjects; and one file may just lack a region.
            odd = len(self.tables) < 3 or (n_times < m and self.time_axis and not named)
            if odd and not (self.options.kind or block.time_axis):
                each.doubt = f"read as one subject's {what}, with {m:,} regions. Check that."
            if n_times >= 3:
                yield each


def _ask(readings: list[Reading], say: str = "Say") -> str:
    """List the options that select these readings, the alternatives of a kind together."""
    ways: dict[tuple, dict] = {}
    for each in readings:
        if not each.objection and each.n_regions <= MAX_REGIONS:
            first, *rest = each.needs or ["kind"]
            others = "".join(f" and {option(name, each.choice[name])}" for name in rest)
            ways.setdefault((each.what.split(",")[0], first, others), {})[each.choice[first]] = None
    listed = [
        f"for {what}, set {option(k, *values)}{more}" for (what, k, more), values in ways.items()
    ]
    return f"{say} what it holds: {'; '.join(listed)}." if listed else "Check that it is whole."


def _as_vectors(block: Block, options: Options) -> dict[str, Block]:
    """Turn a table so that each subject has a row, in each of the ``_PLACES`` that it allows."""
    if (values := block.values).ndim != 2:
        return {}
    excluded = [k for k, name in enumerate(block.columns or ()) if name in options.exclude]
    rows = np.delete(values, excluded, axis=1) if excluded else values
    found = {"": Block(rows, block.columns, block.rows)}
    if block.rows is None and rows.size and are_codes(rows[:, 0]):
        found[" after an index"] = Block(rows[:, 1:])  # only advised: index=True takes it off
    return found | {" in columns": Block(values.T, block.rows, block.columns)}


def _order_evidence(
    tables: list[Block], options: Options, where: str, length: int
) -> tuple[dict[str, int], str | None]:
    """Judge from the first few of the study's vectors that lie in this way."""
    every = (_as_vectors(table, options).get(where) for table in tables)
    rows = (row for each in every if each for row in each.values if len(row) == length)
    return verify.order_evidence(np.array([*islice(rows, 12)], float))


def _stacks(values: np.ndarray) -> list[tuple[str, np.ndarray]]:
    """Put the subjects first, in each way that they may lie."""
    if values.ndim == 2:
        return [("", values[None])]
    return [("first", values), ("last", np.moveaxis(values, -1, 0))]


def _squares(stack: np.ndarray) -> int:
    """Symmetry proves that squares are networks, and a constant diagonal suggests it."""
    sample = stack[:: 1 + len(stack) // 50]
    if all(map(verify.is_network, sample)) and any(verify.weighted(each).any() for each in sample):
        return CERTAIN
    return LIKELY if all(verify.is_constant(each.diagonal()) for each in sample) else POSSIBLE


def _named_alike(block: Block) -> bool:
    """Tell whether rows and columns have the same names, and these are more than numbers."""
    rows, columns = (sorted(map(name_key, names or ())) for names in (block.rows, block.columns))
    return bool(rows) and rows == columns and not rows[0].isdigit()


def _varying_axis(shapes: np.ndarray) -> str | None:
    """Scans differ in length but not in regions, so an axis that alone varies is time."""
    if len(shapes) < 2 or np.mean(shapes[:, 0] == shapes[:, 1]) >= 0.5:
        return None
    longest = shapes.max(axis=1)
    if (longest == longest[0]).all() and count_nodes(int(longest[0])):
        return None  # as likely the edge vectors of groups that differ in size
    varies = (shapes != shapes[0]).any(axis=0).tolist()
    return "first" if varies == [True, False] else "last" if varies == [False, True] else None
