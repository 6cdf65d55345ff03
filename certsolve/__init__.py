"""Moment (entanglement) polytopes of tensors, with certificates that an independent checker verifies.

The names in `__all__` are the public interface; every submodule is private. They load on first use,
so that `certsolve check` starts without the solver.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from certsolve.certificate import Certificate, load
    from certsolve.errors import InputError, Rejected, Undecided
    from certsolve.polytope import Inequality, Polytope
    from certsolve.reading.source import read_tensor
    from certsolve.space import Factor, Slot, Space
    from certsolve.tensor import Tensor

__version__ = "0.1.0"

__all__ = [
    "Certificate",
    "Factor",
    "Inequality",
    "InputError",
    "Polytope",
    "Rejected",
    "Slot",
    "Space",
    "Tensor",
    "Undecided",
    "load",
    "read_tensor",
]

_MODULES = {
    "certificate": ("Certificate", "load"),
    "errors": ("InputError", "Rejected", "Undecided"),
    "polytope": ("Inequality", "Polytope"),
    "reading.source": ("read_tensor",),
    "space": ("Factor", "Slot", "Space"),
    "tensor": ("Tensor",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(importlib.import_module(f"certsolve.{module}"), name)
    raise AttributeError(f"module 'certsolve' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
