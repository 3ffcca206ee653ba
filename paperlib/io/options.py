"""The options that settle what a file leaves ambiguous, and the limit on its size."""

from dataclasses import dataclass

from paperlib.checks import check_option

KINDS = ("matrix", "series", "flattened", "edges")
AXES = ("first", "last")
TRIANGLES = ("upper", "lower")
MAX_REGIONS = 5000


@dataclass(frozen=True)
class ReadOptions:
    """How to read one file. :func:`~paperlib.load_cohort` describes each field."""

    kind: str | None = None
    variable: str | None = None
    subject_axis: str | None = None
    time_axis: str | None = None
    triangle: str | None = None
    header: bool | None = None
    index: bool | None = None
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in (
            ("kind", KINDS),
            ("subject_axis", AXES),
            ("time_axis", AXES),
            ("triangle", TRIANGLES),
            ("header", (True, False)),
            ("index", (True, False)),
            ("decimal", (".", ",")),
        ):
            check_option(name, getattr(self, name), (None, *allowed))
        for name, kind in (("triangle", "edges"), ("time_axis", "series")):
            if getattr(self, name) is not None:
                if self.kind not in (None, kind):
                    raise ValueError(f"{name} applies to {option('kind', kind)} only. Drop one.")
                object.__setattr__(self, "kind", kind)


def option(name: str, *values: str) -> str:
    """Name an option for a message, as Python and as the command spell it.

    >>> option("time_axis", "first", "last")
    'time_axis="first" or "last" (--time-axis)'
    """
    spelled = " or ".join(f'"{value}"' for value in values) or "..."
    return f"{name}={spelled} (--{name.replace('_', '-')})"


def check_size(n_regions: int) -> None:
    """Refuse a network too large to hold, before memory is taken for it."""
    if n_regions > MAX_REGIONS:
        raise ValueError(
            f"it implies {n_regions:,} regions, and the limit is {MAX_REGIONS:,}. "
            "Average voxels or vertices into parcels first."
        )


def check_shape(shape: tuple[int, ...], options: ReadOptions) -> None:
    """Apply the limit to an array's shape: with two long axes, one must run over regions."""
    if len(shape) >= 2 and options.kind not in ("flattened", "edges"):
        check_size(sorted(shape)[-2])
