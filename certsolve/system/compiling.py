"""Compiled loops. Loading numba takes a third of a second, so only large runs import this module."""

from collections.abc import Callable
from typing import Any

import numba


def compiled(function: Callable[..., Any]) -> Any:
    """The machine code is kept on disk for later runs, if there is a folder that can be written."""
    try:
        return numba.njit(cache=True)(function)
    except RuntimeError:
        return numba.njit(function)
