"""The choice between the Gröbner engines, which give the same reduced bases."""

import shutil
from typing import Literal, Protocol

from certsolve.errors import InputError
from certsolve.paper.buchberger import FieldRing, buchberger
from certsolve.paper.function_field import FunctionFieldRing
from certsolve.paper.singular import Singular
from certsolve.paper.systems import Polynomial, System
from certsolve.system.deadline import Deadline

EngineName = Literal["auto", "singular", "builtin"]


class Engine(Protocol):
    def groebner_basis(self, system: System, deadline: Deadline) -> list[Polynomial]:
        """The reduced basis, each element up to a nonzero factor from the field. Raises `OutOfTime`."""

    def close(self) -> None: ...


class Builtin:
    """Buchberger's algorithm on FLINT's polynomials."""

    def groebner_basis(self, system: System, deadline: Deadline) -> list[Polynomial]:
        if not system.parameters:
            return [g.polynomial for g in buchberger(FieldRing(system.context, deadline), system.polynomials)]
        ring = FunctionFieldRing(system, deadline)
        return [ring.join(g.polynomial) for g in buchberger(ring, map(ring.split, system.polynomials))]

    def close(self) -> None:
        pass


def open_engine(name: EngineName) -> Engine:
    """For "auto", Singular if it is on the PATH. The caller closes the engine."""
    if name not in ("auto", "singular", "builtin"):
        raise InputError(f"unknown engine {name!r}: use auto, singular or builtin")
    if name != "builtin" and (program := shutil.which("Singular")):
        return Singular(program)
    if name == "singular":
        raise InputError("Singular is not on the PATH; the engine builtin gives the same answers")
    return Builtin()


def has_zero(engine: Engine, system: System, deadline: Deadline) -> bool:
    """By the Nullstellensatz, whether the basis is not {1}."""
    return all(any(g.degrees()[: system.unknowns]) for g in engine.groebner_basis(system, deadline))
