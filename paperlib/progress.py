"""Progress bars, shown only when a person is watching."""

import sys
from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")


def progress(items: Iterable[Item], what: str, total: int | None = None) -> Iterable[Item]:
    """Iterate with a bar that appears after a second and wipes itself at the end."""
    if not _watched():
        return items
    return tqdm(items, desc=what, total=total, delay=1, leave=False)


def _watched() -> bool:
    ipython = sys.modules.get("IPython")
    kernel = getattr(ipython and ipython.get_ipython(), "kernel", None)
    if kernel is None:
        return sys.stderr is not None and sys.stderr.isatty()
    # JupyterLab offers the kernel a keyboard; nbval and the book's build do not.
    return bool(kernel.get_parent().get("content", {}).get("allow_stdin"))
