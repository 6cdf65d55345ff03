"""The checker's one entry point, and its answer."""

import gc
import os
from dataclasses import dataclass
from typing import Literal

from checker.errors import CheckError, Status

Source = str | os.PathLike[str] | bytes
Method = Literal["builtin", "cdd"]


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
        headline = "VERIFIED BOUNDS" if self.claim == "bounds" else "VERIFIED"
        return "\n  ".join([headline, *self.message.split("\n")])


def check(source: Source, *, hull: Method = "builtin", jobs: int | None = None) -> Verdict:
    """Check a certificate, given as a path or as bytes. Bad content gives a verdict, never an exception.

    hull="cdd" repeats the vertex enumeration with pycddlib. `jobs` is the number of worker processes:
    by default one per core for a large certificate. It does not affect the verdict.
    """
    if hull not in ("builtin", "cdd"):
        raise ValueError(f'hull must be "builtin" or "cdd", not {hull!r}')
    if jobs is not None and jobs < 1:
        raise ValueError(f"jobs must be at least 1, not {jobs}")
    if not isinstance(source, str | bytes | os.PathLike):
        raise TypeError(f"source must be a path or bytes, not {type(source).__name__}")
    claim, collecting = None, gc.isenabled()
    try:
        gc.disable()  # A certificate is millions of lists, none in a cycle.
        # Imported here so that the command line starts at once, and can catch Ctrl-C while FLINT loads.
        from checker.claims import is_whole_space, prove
        from checker.format.reader import read

        certificate = read(source)
        claim = certificate.claim.kind
        return Verdict("verified", 0, prove(certificate, hull, jobs), claim, is_whole_space(certificate))
    except CheckError as error:
        return Verdict(error.status, error.exit_code, str(error), claim)
    except MemoryError:
        return Verdict("undecided", 3, "out of memory", claim)
    except ImportError as error:
        return Verdict("undecided", 3, f"the checker needs python-flint and pydantic: {error!a}")
    except Exception as error:
        return Verdict("undecided", 3, f"internal error in the checker: {error!a}", claim)
    finally:
        if collecting:
            gc.enable()
