"""Choose the data among a file's named arrays, before any is loaded, and find its companions."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from paperlib.checks import some
from paperlib.io.messages import decoding, note, option
from paperlib.io.options import Options, check_memory, check_size

_NAMES = re.compile(r"(?i)(.*\.)?((roi|region|node|parcel|ch)_?)?(name|label|region|roi)s?")
_COORDS = re.compile(r"(?i)(.*\.)?((roi|node|mni)_?)?(xyz|coords?|coordinates|cog|centroids)")
_UNUSABLE = {
    "O": "is ragged or holds pickled objects, which are never loaded: save plain arrays",
    "c": "is complex: save its magnitude, or its real or imaginary part",
}


@dataclass
class Block:
    """An array, with whatever the file says about it."""

    values: np.ndarray
    columns: list[str] | None = None
    rows: list[str] | None = None
    names: list[str] | None = None  # stored apart from the array, and so for no particular axis
    coords: np.ndarray | None = None
    time_axis: str | None = None  # where the format keeps time


@dataclass
class Variable:
    """A stored array that is not loaded yet, or a cell array of them."""

    shape: tuple[int, ...]
    dtype: np.dtype
    load: Callable[[], np.ndarray]
    cells: list["Variable"] | None = None

    def __post_init__(self) -> None:
        cells = self.cells or []
        self.axes = [length for length in self.shape if length != 1]
        self.is_text: bool = self.dtype.kind in "US" or any(cell.is_text for cell in cells)
        self.is_points = (
            all(cell.axes == [3] for cell in cells)
            if cells
            else self.dtype.kind in "iuf" and len(self.axes) == 2 and 3 in self.axes
        )
        self.fault: str = self._fault(cells)
        self.rank: int = self._rank(cells)

    def _fault(self, cells: list["Variable"]) -> str:
        """Say why it cannot be the data, if it cannot."""
        if self.is_text:
            return "holds text"
        if cells and len(self.axes) > 1:
            return f"is a {self.shape} cell array: save one row or column"
        if any(cell.cells for cell in cells):
            return "has cells inside cells: save one array in each"
        if self.dtype.kind not in "biuf":
            return _UNUSABLE.get(self.dtype.kind, "is not an array of numbers: save one")
        return next((cell.fault for cell in cells if cell.fault), "")

    def _rank(self, cells: list["Variable"]) -> int:
        """Give 2 if it may be a table or more, 1 for a vector, and 0 for text and scalars."""
        least = 2 if self.is_text else 1  # a cell of text among matrices spoils a cohort
        if self.dtype.kind == "O" or any(cell.rank >= least for cell in cells):
            return 2
        if self.is_text:
            return 2 if len(self.axes) == 2 and self.axes[0] == self.axes[1] else 0
        return min(len(self.axes), 2) if math.prod(self.shape) > 2 else 0

    def read(self) -> np.ndarray:
        """Load it. Cells are stacked."""
        if self.cells:
            cells = [cell.read() for cell in self.cells]
            return np.array([cell.ravel() if cell.size else [""] for cell in cells]).squeeze()
        with decoding("readable"):
            return self.load().squeeze()


def to_blocks(variables: dict[str, Variable], options: Options) -> list[Block]:
    """Load the variable that holds the data: one block, or one for each cell."""
    is_conn = {"Z", "names", "names2"} <= set(variables) and options.variable in (None, "Z")
    name = "Z" if is_conn else _choose(variables, options.variable)
    if (data := variables[name]).fault:
        which = f"its array {name!r}" if name else "its array"
        raise ValueError(f"{which} {data.fault}.")
    parts = data.cells if data.cells and data.rank == 2 else [data]
    for part in parts:
        check_size(1, *part.shape, kind=options.kind)
    # The cohort is a second copy, in double precision.
    check_memory(sum(math.prod(part.shape) * (part.dtype.itemsize + 8) for part in parts))
    if data.shape[:1] == (1,) and len(data.axes) == 3 and not options.layer:
        note(f"its first axis has length 1. If that is its one subject, set {option('layer')}.")
    arrays = [part.read() for part in parts]
    names = only_names(each for key, each in variables.items() if _NAMES.fullmatch(key))
    coords = only_points(each for key, each in variables.items() if _COORDS.fullmatch(key))
    if is_conn and names and set(names) <= set(targets := only_names([variables["names2"]]) or []):
        # CONN's columns are its sources and further targets, such as white matter.
        kept = [targets.index(each) for each in names]
        arrays = [arrays[0][:, kept]] if arrays[0].shape[1] == len(targets) else arrays
        coords = coords[kept] if coords is not None and len(coords) == len(targets) else coords
        if extra := [each for each in targets if each not in names]:
            note(f"left out targets that are no sources: {some(extra)}.")
    return [Block(array, names=names, coords=coords) for array in arrays]


def only_names(variables: Iterable[Variable]) -> list[str] | None:
    """Load the list of strings, if there is just one."""
    found = [each for each in variables if each.is_text and len(each.axes) == 1]
    if len(found) != 1 or any(cell.axes and cell.rank for cell in found[0].cells or ()):
        return None
    return [str(name).strip() for name in found[0].read().astype(str)]


def only_points(variables: Iterable[Variable]) -> np.ndarray | None:
    """Load the list of points in space, if there is just one."""
    found = [each.read().astype(float) for each in variables if each.is_points and not each.fault]
    if len(found) != 1:
        return None
    return found[0] if found[0].shape[1] == 3 else found[0].T


def _choose(variables: dict[str, Variable], wanted: str | None) -> str:
    """An array that cannot be used still counts, so that no other is loaded in its place."""
    if "" in variables or wanted in variables:
        return "" if "" in variables else str(wanted)
    arrays = {name: each for name, each in variables.items() if each.rank}
    arrays = {n: v for n, v in arrays.items() if not (v.is_points and _COORDS.fullmatch(n))}
    if not arrays:
        raise ValueError("it holds no array of real numbers. Save the networks as one.")
    inside = {name: each for name, each in arrays.items() if name.startswith(f"{wanted}.")}
    best = max((inside or arrays).values(), key=lambda each: each.rank)
    # A vector is a rival too, if it has a value for each of that array's edges.
    vectors = [[n] for m in best.axes if (n := m * (m - 1) // 2) not in best.axes]
    rivals = [
        name
        for name, each in (inside or arrays).items()
        if each.rank == best.rank or each.fault or each.axes in vectors
    ]
    if len(rivals) == 1 and (wanted is None or inside):
        empty = [name for name, each in variables.items() if 0 in each.shape]
        if others := [name for name in (*arrays, *empty) if name != rivals[0]]:
            note(f"read the array {rivals[0]!r}, and passed over {some(map(repr, others))}.")
        return rivals[0]
    said = [f"it has no array {wanted!r}" if wanted and not inside else "it has several arrays"]
    said += [f"The array {n!r} {arrays[n].fault}" for n in rivals if arrays[n].fault][:2]
    if usable := [name for name in rivals if not arrays[name].fault]:
        way = "If another holds the data, say so" if said[1:] else "Say which holds the data"
        said.append(f"{way} with {option('variable', *usable)}")
    raise ValueError(". ".join(said) + ".")
