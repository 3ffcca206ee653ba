"""Hold the linear algebra libraries to one thread."""

from contextlib import AbstractContextManager
from functools import cache

import scipy.linalg  # noqa: F401  (SciPy's own BLAS must be loaded before the look-up)
from threadpoolctl import ThreadpoolController

_controller = cache(ThreadpoolController)


def one_thread() -> AbstractContextManager[object]:
    """Many small products run faster on one thread, above all on a busy machine."""
    return _controller().limit(limits=1, user_api="blas")
