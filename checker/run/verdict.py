"""The checker's one entry point, and its answer."""

import os
from dataclasses import dataclass
from typing import Literal

from checker.errors import CheckError, Status
from checker.format import Source
from checker.proof.jobs import Progress, Workers


@dataclass(frozen=True)
class Verdict:
    """True only if verified. `message` is the theorem, or the reason why there is none."""

    status: Status
    exit_code: int
    message: str
    claim: str | None = None
    whole_space: bool = False

    def __bool__(self) -> bool:
        return self.status == "verified"

    def __str__(self) -> str:
        if not self:
            return f"{self.status.upper()}: {self.message}"
        headline = f"VERIFIED {self.claim}".upper() if self.claim in ("bounds", "section") else "VERIFIED"
        return "\n  ".join([headline, *self.message.split("\n")])


def check(
    source: Source,
    *,
    hull: Literal["builtin", "cdd"] = "builtin",
    jobs: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Verdict:
    """Check a certificate, given as a path or as bytes. Bad content gives a verdict, never an exception.

    hull="cdd" repeats the vertex enumeration with pycddlib. `jobs` is the number of worker processes: by
    default one per core for a large certificate. It does not affect the verdict. After `time_limit` seconds,
    which by default grow with the file, it is "undecided". `progress(done, total)` is called now and then.
    """
    return check_with(jobs, source, hull, time_limit, progress)


def check_with(
    jobs: Workers, source: Source, hull: str, time_limit: float | None, progress: Progress | None
) -> Verdict:
    """As `check`, but a Share may do the jobs. It is called in the guarded process, and it is believed."""
    if hull not in ("builtin", "cdd"):
        raise ValueError(f'hull must be "builtin" or "cdd", not {hull!r}')
    if (isinstance(jobs, int) and jobs < 1) or (time_limit is not None and not time_limit > 0):
        raise ValueError(f"jobs and time_limit must be positive, not {jobs} and {time_limit}")
    if not isinstance(source, str | bytes | os.PathLike):
        raise TypeError(f"source must be a path or bytes, not {type(source).__name__}")
    try:
        # Imported here so that the command line starts at once, and can catch Ctrl-C while FLINT loads.
        from checker.run.guard import guarded

        return Verdict(*guarded(source, hull, jobs, time_limit, progress or (lambda *_: None)))
    except CheckError as error:
        return Verdict(error.status, error.exit_code, str(error))
    except ImportError as error:
        return Verdict("undecided", 3, f"the checker needs python-flint and pydantic: {error!a}")
