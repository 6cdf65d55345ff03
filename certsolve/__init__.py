"""Moment (entanglement) polytopes of tensors, with certificates that an independent checker verifies.

The names in `__all__` are the public interface; every submodule is private. They load on first use,
so that `certsolve check` starts without the solver.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from certsolve.analysis.comparison import Comparison, compare
    from certsolve.analysis.estimate import Estimate
    from certsolve.analysis.invariants import analyze
    from certsolve.analysis.locate import locate
    from certsolve.analysis.locate.results import Location, Locations
    from certsolve.analysis.results import Analysis
    from certsolve.certificate import Certificate, load
    from certsolve.errors import InputError, Rejected, Undecided
    from certsolve.geometry.constraints import Constraints
    from certsolve.geometry.polytope import Inequality, Polytope
    from certsolve.reading.source import read_tensor
    from certsolve.reports.archiving.bundle import archive
    from certsolve.reports.exporting import export
    from certsolve.reports.plotting.picture import Picture, plot
    from certsolve.solver.census import CensusEntry, census
    from certsolve.solver.compute import compute
    from certsolve.solver.member import member
    from certsolve.solver.verify import Verification, verify
    from certsolve.spaces.space import Factor, Slot, Space
    from certsolve.spaces.tensor import Family, Tensor

__version__ = "0.2.0"

__all__ = [
    "Analysis",
    "CensusEntry",
    "Certificate",
    "Comparison",
    "Constraints",
    "Estimate",
    "Factor",
    "Family",
    "Inequality",
    "InputError",
    "Location",
    "Locations",
    "Picture",
    "Polytope",
    "Rejected",
    "Slot",
    "Space",
    "Tensor",
    "Undecided",
    "Verification",
    "analyze",
    "archive",
    "census",
    "compare",
    "compute",
    "export",
    "load",
    "locate",
    "member",
    "plot",
    "read_tensor",
    "verify",
]

_MODULES = {
    "analysis.comparison": ("Comparison", "compare"),
    "analysis.locate": ("locate",),
    "analysis.locate.results": ("Location", "Locations"),
    "analysis.estimate": ("Estimate",),
    "analysis.invariants": ("analyze",),
    "analysis.results": ("Analysis",),
    "reports.archiving.bundle": ("archive",),
    "certificate": ("Certificate", "load"),
    "errors": ("InputError", "Rejected", "Undecided"),
    "reports.exporting": ("export",),
    "solver.member": ("member",),
    "reports.plotting.picture": ("Picture", "plot"),
    "geometry.polytope": ("Inequality", "Polytope"),
    "reading.source": ("read_tensor",),
    "solver.compute": ("compute",),
    "spaces.space": ("Factor", "Slot", "Space"),
    "spaces.tensor": ("Family", "Tensor"),
    "solver.census": ("CensusEntry", "census"),
    "geometry.constraints": ("Constraints",),
    "solver.verify": ("Verification", "verify"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(importlib.import_module(f"certsolve.{module}"), name)
    raise AttributeError(f"module 'certsolve' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
