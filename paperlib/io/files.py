"""Find input files, and read the array that each one holds. Nothing is ever unpickled."""

import glob
import os
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from paperlib.io.cells import decoding, read_rows
from paperlib.io.options import ReadOptions, check_shape, option
from paperlib.io.table import Block, parse_table

PathLike = str | os.PathLike[str]
SUFFIXES = (".csv", ".tsv", ".txt", ".1d", ".edge", ".xlsx", ".npy", ".npz", ".mat")
_NEVER_SUBJECTS = (".json", ".md", ".node")


def find_files(paths: PathLike | Iterable[PathLike], beside: Iterable[object] = ()) -> list[Path]:
    """Expand files, folders and globs. Folders and globs come in natural order, lists as given.

    A folder or glob does not yield hidden files, ``participants.*``, or the files that are
    named in ``beside`` as labels, coordinates or groups.
    """
    side = {Path(p).resolve() for p in beside if isinstance(p, str | os.PathLike)}
    files: list[Path] = []
    for given in [paths] if isinstance(paths, str | os.PathLike) else paths:
        path = Path(given).expanduser()
        if path.is_file():
            files.append(path)
            continue
        inside = path.iterdir() if path.is_dir() else glob.glob(str(path), recursive=True)
        found = [
            file
            for file in map(Path, inside)
            if file.is_file()
            and not file.name.startswith((".", "~$", "participants."))
            and file.resolve() not in side
        ]
        if path.is_dir():
            found = _readable(found)
        if not found:
            raise FileNotFoundError(
                f"No data file found at {given}. Give a file, a folder or a glob of "
                f"{', '.join(SUFFIXES)} files; subfolders need a glob such as 'data/*/*.csv'."
            )
        files += sorted(found, key=_natural)
    if not files:
        raise ValueError("The list of files is empty. Give at least one.")
    if repeated := [file for file, times in Counter(map(Path.resolve, files)).items() if times > 1]:
        raise ValueError(f"{repeated[0]} is given twice. Give each file once.")
    return files


@contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Put a file's name on whatever goes wrong while it is read."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def read_block(path: Path, options: ReadOptions) -> Block:
    """Read a file's array, by its extension."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise ValueError(f"its extension must be one of {', '.join(SUFFIXES)}. Rename or omit it.")
    if not path.stat().st_size:
        raise ValueError("it is empty. Export it again, or leave it out.")
    if suffix not in (".npy", ".npz", ".mat"):
        return parse_table(read_rows(path, options), options)
    with decoding(suffix):
        shapes = _mat_shapes(path) if suffix == ".mat" else _numpy_shapes(path)
    if options.variable is not None and suffix != ".npy":
        wanted = options.variable.split(".")[0] if suffix == ".mat" else options.variable
        if wanted not in shapes:
            raise ValueError(f"it has no {wanted!r}. Choose with {option('variable', *shapes)}.")
        shapes = {wanted: shapes[wanted]}
    for shape in shapes.values():
        check_shape(shape, options)
    with decoding(suffix):
        contents = _read_mat(path, list(shapes)) if suffix == ".mat" else _read_numpy(path, shapes)
    arrays = dict(_arrays(contents, options))
    return Block(_choose(arrays, None if suffix == ".npy" else options.variable))


def _readable(files: list[Path]) -> list[Path]:
    """Keep a folder's data files. Mention any other that might have been a subject."""
    others = [file for file in files if file.suffix.lower() not in (*SUFFIXES, *_NEVER_SUBJECTS)]
    if others:
        names = ", ".join(file.name for file in sorted(others, key=_natural))
        warnings.warn(f"Skipped files of unknown format: {names}.", stacklevel=2)
    return [file for file in files if file.suffix.lower() in SUFFIXES]


def _natural(path: Path) -> tuple[list[Any], str]:
    parts = re.split(r"(\d+)", str(path).casefold())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)], str(path)


def _numpy_shapes(path: Path) -> dict[str, tuple[int, ...]]:
    def shape(file: Any) -> tuple[int, ...]:
        if np.lib.format.read_magic(file) == (1, 0):
            return np.lib.format.read_array_header_1_0(file)[0]
        return np.lib.format.read_array_header_2_0(file)[0]

    if path.suffix.lower() == ".npy":
        with path.open("rb") as file:
            return {"array": shape(file)}
    with zipfile.ZipFile(path) as archive:
        return {name.removesuffix(".npy"): shape(archive.open(name)) for name in archive.namelist()}


def _read_numpy(path: Path, names: Iterable[str]) -> dict[str, Any]:
    with path.open("rb") as file:
        loaded = np.load(file, allow_pickle=False)
        return {name: loaded if isinstance(loaded, np.ndarray) else loaded[name] for name in names}


def _mat_shapes(path: Path) -> dict[str, tuple[int, ...]]:
    import h5py
    from scipy.io import whosmat

    if not h5py.is_hdf5(path):
        return {name: shape for name, shape, _ in whosmat(path)}
    with h5py.File(path, "r") as file:
        return {name: getattr(item, "shape", ()) for name, item in file.items() if name[0] != "#"}


def _read_mat(path: Path, names: list[str]) -> dict[str, Any]:
    from pymatreader import read_mat

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about MATLAB objects, which hold no networks
        return read_mat(str(path), variable_names=names)


def _arrays(contents: dict, options: ReadOptions, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """List the numeric arrays: also a struct's fields, and cell arrays of equal matrices."""
    for name, value in contents.items():
        if isinstance(value, dict):
            yield from _arrays(value, options, f"{prefix}{name}.")
            continue
        if sparse.issparse(value):
            check_shape(value.shape, options)
            value = value.toarray()
        if isinstance(value, list) and len({getattr(cell, "shape", None) for cell in value}) == 1:
            value = np.array(value) if isinstance(value[0], np.ndarray) else None
        if isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.size > 2:
            yield prefix + name, value.squeeze()


def _choose(arrays: dict[str, np.ndarray], variable: str | None) -> np.ndarray:
    if variable in arrays:
        return arrays[variable]
    tables = {name: array for name, array in arrays.items() if array.ndim > 1} or arrays
    if not tables:
        raise ValueError("it holds no array of real numbers. Save the networks as one.")
    if len(tables) > 1 or variable is not None:
        raise ValueError(f"say which array holds the data with {option('variable', *tables)}.")
    return next(iter(tables.values()))
