"""The trusted checker of moment polytope certificates; docs/specification.md gives the proofs.

It uses the standard library, python-flint and pydantic, and nothing of the solver.
"""

from checker.run.verdict import Verdict, check

__all__ = ["Verdict", "check"]
