"""The algorithms of "Computing moment polytopes" (arXiv:2510.08336), sections 3, 4 and 6.

They list every inequality that could be a facet and decide each by a Gröbner basis: a second route to the
polytopes of plain tensors, which shares no heuristics with scaling. docs/paper.md maps them to functions.
"""

from certsolve.paper.algorithms import Outcome, compute
from certsolve.paper.attainability import attainable
from certsolve.paper.candidates import Candidates, candidate_inequalities

__all__ = ["Candidates", "Outcome", "attainable", "candidate_inequalities", "compute"]
