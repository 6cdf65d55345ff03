"""Having a search's proofs checked, within a time limit."""

import logging
import math
import time
from dataclasses import dataclass

from certsolve.certificate import Certificate, Json, certify
from certsolve.errors import Undecided
from certsolve.solver.search.progress import Progress
from certsolve.solver.search.state import Proofs
from certsolve.spaces.tensor import Tensor
from certsolve.system.deadline import NEVER, Deadline, OutOfTime
from certsolve.system.executors import Unreachable

#: Seconds that a check may go on past the time limit.
GRACE = 5.0
#: So many proofs of each kind are checked whatever the time, and each step takes this many times more.
_FIRST, _GROWTH = 16, 8
#: From this number of proofs times the dimension of the space, a check goes to the cluster.
_WORTH_SENDING = 20_000


@dataclass
class Checking:
    """For the `whole_space`, the tensor is the witness of the vertices. A failed `scheduler` is dropped."""

    tensor: Tensor
    whole_space: bool
    jobs: int | None
    deadline: Deadline
    progress: Progress
    scheduler: str | None = None

    def claim(self, claim: Json, proofs: Proofs) -> Certificate:
        """Raises `OutOfTime` if the check does not end in time."""
        return self._certify(claim, proofs, Deadline(self.deadline.end + GRACE))

    def bounds(self, proofs: Proofs) -> Certificate:
        """With as many of the first proofs as can be checked in time. Smaller checks foretell how many."""
        deadline = Deadline(max(self.deadline.end + GRACE, time.time() + GRACE / 2))
        total = max(len(proofs.vertices), len(proofs.inequalities))
        count = total if deadline == NEVER else _FIRST
        started, certificate = time.time(), self._first(count, proofs, NEVER)
        while count < total:
            affordable = 0.7 * count * deadline.remaining / (time.time() - started)
            if (more := math.floor(min(total, _GROWTH * count, affordable))) <= count:
                break
            try:
                started, certificate, count = time.time(), self._first(more, proofs, deadline), more
            except OutOfTime:
                break
        return certificate

    def _first(self, count: int, proofs: Proofs, deadline: Deadline) -> Certificate:
        some = Proofs(proofs.vertices[:count], proofs.inequalities[:count], proofs.symmetries)
        return self._certify({"kind": "bounds"}, some, deadline)

    def _certify(self, claim: Json, proofs: Proofs, deadline: Deadline) -> Certificate:
        size = (len(proofs.vertices) + len(proofs.inequalities)) * self.tensor.space.dimension
        if self.scheduler is not None and size >= _WORTH_SENDING:
            try:
                return self._certify_on(self.scheduler, claim, proofs, deadline)
            except OutOfTime:
                raise
            except (Undecided, Unreachable) as error:
                logging.getLogger("certsolve").warning("%s; checking on this machine instead", error)
                self.scheduler = None
        return self._certify_on(None, claim, proofs, deadline)

    def _certify_on(
        self, scheduler: str | None, claim: Json, proofs: Proofs, deadline: Deadline
    ) -> Certificate:
        self.progress.report("checking", 0, "reading the proofs")
        return certify(
            self.tensor,
            claim | {"whole_space": self.whole_space},
            proofs.vertices,
            proofs.inequalities,
            self.jobs,
            symmetries=proofs.symmetries,
            deadline=deadline,
            progress=self.progress.counter("checking"),
            scheduler=scheduler,
        )
