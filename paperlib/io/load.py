"""Read a cohort from files."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paperlib.checks import check_names, check_option
from paperlib.cohort import Cohort
from paperlib.edges import count_nodes
from paperlib.io.files import PathLike, find_files, read_block, reading
from paperlib.io.layout import Contents, interpret, numbering
from paperlib.io.options import ReadOptions, option
from paperlib.io.regions import align_regions, match_names, read_coords, read_names, share_names
from paperlib.io.table import Block
from paperlib.progress import progress


def load_cohort(
    paths: PathLike | Iterable[PathLike],
    *,
    labels: PathLike | Iterable[object] | None = None,
    coords: PathLike | ArrayLike | None = None,
    subjects: PathLike | Iterable[object] | None = None,
    drop: str | None = None,
    kind: str | None = None,
    variable: str | None = None,
    subject_axis: str | None = None,
    time_axis: str | None = None,
    triangle: str | None = None,
    header: bool | None = None,
    index: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Cohort:
    """Read a cohort from a file, a list of files, a folder or a glob.

    The files may be delimited text, .xlsx, .npy, .npz or .mat. Options from ``kind`` onward
    are needed only where a file is ambiguous, and an error then names the one to set.
    The cohort's ``provenance`` records what was read, understood and dropped.

    Parameters
    ----------
    labels
        Region names, or a file of them. By default they come from the files' headers or from
        ``coords``; failing that, regions are numbered from 1.
    coords
        An (m, 3) array, a table with x, y and z, or a BrainNet .node file.
    subjects
        Subject ids, or a file of them. By default they are the files' names.
    drop
        ``"subjects"`` or ``"regions"``: what to leave out where a region is constant or missing.
    kind
        ``"matrix"``, ``"series"``, ``"flattened"`` (a whole matrix in each row) or ``"edges"``.
    variable
        The array in a .mat or .npz file, or the sheet in a workbook.
    subject_axis, time_axis
        ``"first"`` or ``"last"``: the axis that runs over subjects, or over time.
    triangle
        The order of edge vectors, row by row: ``"upper"`` or ``"lower"``.
    header, index
        Whether a table's first row, and first column, hold names.
    decimal, encoding
        A text file's decimal mark, and its encoding if it has no byte-order mark.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "sub-01.csv").write_text("A;B;C\\n1;0,5;0,2\\n0,5;1;0,4\\n0,2;0,4;1")
    ...     cohort = load_cohort(folder)
    >>> cohort.subjects, cohort.labels, cohort.matrices[0, 0].tolist()
    (('sub-01',), ('A', 'B', 'C'), [0.0, 0.5, 0.2])
    """
    check_option("drop", drop, (None, "subjects", "regions"))
    options = ReadOptions(
        kind, variable, subject_axis, time_axis, triangle, header, index, decimal, encoding
    )
    files = find_files(paths, beside=(labels, coords, subjects))
    contents = _read_contents(files, options)
    own_labels = align_regions(files, contents)
    matrices = [matrix for each in contents for matrix in each.matrices]
    ids = _subject_ids(files, contents)
    if subjects is not None:
        ids = read_names(subjects, len(matrices), encoding)
    check_names("subject names", ids, len(matrices))
    _check_sizes(files, contents)
    names, points = _describe_regions(matrices, own_labels, labels, coords, encoding)
    kept_subjects, kept_regions = _usable(matrices, ids, names, drop)
    if not kept_regions.all():
        matrices = [matrix[np.ix_(kept_regions, kept_regions)] for matrix in matrices]
    cohort = Cohort(
        _select(matrices, kept_subjects),
        _select(names, kept_regions),
        _select(ids, kept_subjects),
        None if points is None else points[kept_regions],
    )
    cohort.provenance = {
        "files": [str(file) for file in files],
        "kind": "; ".join(dict.fromkeys(each.kind for each in contents)),
        "subjects_read": ids,
        "dropped_subjects": _select(ids, ~kept_subjects),
        "dropped_regions": _select(names, ~kept_regions),
    }
    return cohort


def _select(items: Sequence[Any], mask: np.ndarray) -> list[Any]:
    return [item for item, chosen in zip(items, mask, strict=True) if chosen]


def _read_contents(files: list[Path], options: ReadOptions) -> list[Contents]:
    blocks = []
    for file in progress(files, "Reading files"):
        with reading(file):
            blocks.append(read_block(file, options))
    hint, contents = _varying_axis(blocks), []
    for file, block in zip(files, blocks, strict=True):
        with reading(file):
            # In AFNI's .1D files, time runs down the rows.
            contents.append(interpret(block, options, "first" if _is_1d(file) else hint))
    return contents


def _is_1d(file: Path) -> bool:
    return file.suffix.lower() == ".1d"


def _varying_axis(blocks: list[Block]) -> str | None:
    """Scans differ in length but not in regions, so an axis that alone varies is time."""
    shapes = np.array([block.values.shape for block in blocks if block.values.ndim == 2])
    if len(shapes) < 2 or np.mean(shapes[:, 0] == shapes[:, 1]) >= 0.5:
        return None
    longest = shapes.max(axis=1)
    if (longest == longest[0]).all() and count_nodes(int(longest[0])):
        return None  # as likely the edge vectors of groups that differ in size
    varies = (shapes != shapes[0]).any(axis=0).tolist()
    return "first" if varies == [True, False] else "last" if varies == [False, True] else None


def _subject_ids(files: list[Path], contents: list[Contents]) -> list[str]:
    """Use file names, with as much of their paths as tells them apart. Stacks count from #1."""
    stems = [file.stem for file in files]
    if len(set(stems)) < len(stems):
        full = [Path(os.path.abspath(file)) for file in files]
        stems = [
            file.relative_to(os.path.commonpath(full)).with_suffix("").as_posix() for file in full
        ]
    if len(set(stems)) < len(stems):
        twin = next(stem for stem in stems if stems.count(stem) > 1)
        raise ValueError(
            f"Two files hold subject {twin}. Choose one format with a glob like '*.csv'."
        )
    ids: list[str] = []
    for stem, each in zip(stems, contents, strict=True):
        count = len(each.matrices)
        counted = each.subjects == [str(k) for k in range(count)]  # pandas' row numbers
        if each.subjects and not counted:
            ids += each.subjects
        else:
            ids += [stem] if count == 1 else [f"{stem}#{k + 1}" for k in range(count)]
    return ids


def _check_sizes(files: list[Path], contents: list[Contents]) -> None:
    sizes = [len(each.matrices[0]) for each in contents]
    usual = max(sizes, key=sizes.count)
    for file, size in zip(files, sizes, strict=True):
        if size != usual:
            raise ValueError(
                f"{file} has {size} regions, but {files[sizes.index(usual)]} has {usual}. "
                "Use one parcellation for all, or leave the file out."
            )


def _describe_regions(
    matrices: list[np.ndarray],
    own: list[str] | None,
    labels: Any,
    coords: Any,
    encoding: str | None,
) -> tuple[list[str], np.ndarray | None]:
    """Settle names and coordinates: by name where two sources share names, else by position."""
    n_nodes, names = len(matrices[0]), own
    if labels is not None:
        names = read_names(labels, n_nodes, encoding)
        check_names("region labels", names, n_nodes)
        if own and share_names(own, names):
            with reading("labels"):
                order = match_names(own, names, "the data")
            names = [names[k] for k in order]
    points = None
    if coords is not None:
        points, point_names = read_coords(coords, encoding)
        with reading(coords if isinstance(coords, str | os.PathLike) else "coords"):
            if points.shape != (n_nodes, 3):
                raise ValueError(
                    f"it has shape {points.shape}. Give x, y, z for {n_nodes} regions."
                )
            if names and point_names and share_names(names, point_names):
                points = points[match_names(names, point_names, "the data")]
        names = names or point_names
    return names or numbering(n_nodes), points


def _usable(
    matrices: list[np.ndarray], ids: list[str], names: list[str], drop: str | None
) -> tuple[np.ndarray, np.ndarray]:
    """Mark the subjects and regions to keep, given the regions that have no weight at all."""
    diagonal = np.eye(len(names), dtype=bool)
    absent = np.array([((w == 0) | np.isnan(w) | diagonal).all(axis=1) for w in matrices])
    subjects = ~absent.any(axis=1) | (drop != "subjects")
    regions = ~absent.any(axis=0) | (drop != "regions")
    if absent.any() and (drop is None or not subjects.any() or regions.sum() < 3):
        affected = "; ".join(
            f"{subject}: {', '.join(_select(names, row))}"
            for subject, row in zip(ids, absent, strict=True)
            if row.any()
        )
        way_out = (
            f"Dropping those {drop} would leave too few."
            if drop
            else f"Leave them out with {option('drop', 'subjects', 'regions')}."
        )
        raise ValueError(
            f"Regions are constant or have missing values in {absent.any(axis=1).sum()} of "
            f"{len(ids)} subjects (subject: regions). {affected}. {way_out}"
        )
    return np.asarray(subjects), np.asarray(regions)
