"""The texts that a bundle adds to its certificates."""

import hashlib
import importlib.metadata
import re
from collections.abc import Mapping

from certsolve import __version__
from certsolve.certificate.statement import Statement
from certsolve.reports.exporting import latex
from certsolve.system.text import printable

#: A theorem about a polytope with more vertices refers to the certificate for them.
_TABLE_ROWS = 60

_INSTRUCTIONS = """\
# Certificates for moment polytopes

Each file in `certificates/` is a machine-checkable proof of one claim, stated in `theorems.tex`.
They were bundled by certsolve {version}. The program that found them is not needed and need not be trusted.

## Check them

With Python 3.11 or later, in this folder:

    python3 -m venv .venv
    .venv/bin/python -m pip install -r requirements.txt
    .venv/bin/python verify.py

On Windows, write `py` for `python3` and `.venv\\Scripts\\python` for `.venv/bin/python`.
Only the second command uses the network. If the pinned versions have no wheels for your Python, install
current versions of `python-flint` and `pydantic`.

`verify.py` compares the files with `SHA256SUMS` and runs the checker on each certificate. It ends with
"{number} of {number} certificates verified" and exit status 0. Any other status means that something is not
proved: 1 rejected or altered, 2 unreadable, 3 undecided. `python -m checker FILE` checks a single file.
Each check has a time limit that grows with the file; on a slow machine, `--time-limit SECONDS` allows more.

## What a referee should read

1. **The checker's output.** Below each VERIFIED it prints the tensor and the claim that it has proved.
   Compare these with the publication. File names, labels and `theorems.tex` are not verified, and
   bounds and sections are weaker claims than the polytope.
2. **`specification.md`**, which defines the format and proves that the checker's conditions imply the
   claim. With `certificate.schema.json` it suffices to write another checker.
3. **`checker/`**, the program that you trust, along with Python, python-flint and pydantic.

`SHA256SUMS` reveals damage. It reveals a deliberate change only if you compare the bundle, or that file,
with a checksum from the publication.

`LICENSE` covers the checker, `verify.py`, the specification and the schema. The terms for the certificates
are their publisher's.

## Claims

| certificate | space | claim |
|---|---|---|
{rows}
"""

_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,amssymb,amsthm,longtable}
\newtheorem{theorem}{Theorem}
\sloppy
\begin{document}
\section*{Certified moment polytopes}
The moment polytope $\Delta(T)$ consists of the ordered spectra of the moment map on the closure of the
orbit of the line through $T$. A bar separates the factors. $V_i$ is the defining representation of the
$i$-th group. The file \texttt{specification.md} gives the exact conventions.
"""


def instructions(statements: Mapping[str, Statement]) -> str:
    rows = []
    for name, statement in statements.items():
        claim = statement.sentence()
        if constraints := statement.constraint_texts():
            claim += f" The constraints are `{printable(', '.join(constraints), 2000)}`."
        rows.append(f"| `{name}` | `{statement.tensor.space}` | " + claim.replace("|", r"\|") + " |")
    return _INSTRUCTIONS.format(version=__version__, number=len(rows), rows="\n".join(rows))


def theorems(statements: Mapping[str, Statement], files: Mapping[str, bytes]) -> str:
    """A document that compiles alone, and whose theorems can be copied into a paper."""
    lines = [_PREAMBLE]
    for name, statement in statements.items():
        table = []
        lines += [
            r"\begin{theorem}",
            latex.tensor(statement.family or statement.tensor),
            latex.claim(statement),
        ]
        if statement.complete and statement.points:
            table = latex.point_table(statement) if len(statement.points) <= _TABLE_ROWS else []
            lines.append(f"Its vertices are listed {'below' if table else 'in the certificate'}.")
        lines += [
            latex.coordinates(statement.tensor.space),
            r"\end{theorem}",
            r"\begin{proof}",
            rf"The checker accepts the certificate {latex.verbatim(name)}, whose SHA-256 sum is\\",
            rf"{{\footnotesize\texttt{{{hashlib.sha256(files[name]).hexdigest()}}}}}.",
            r"\end{proof}",
            *table,
            "",
        ]
    return "\n".join([*lines, r"\end{document}"]) + "\n"


def requirements() -> str:
    """The installed versions of the checker's two dependencies and of everything that they require."""
    versions: dict[str, str] = {}
    pending = ["python-flint", "pydantic"]
    while pending:
        name = re.sub(r"[-_.]+", "-", pending.pop()).lower()
        if name in versions:
            continue
        distribution = importlib.metadata.distribution(name)
        versions[name] = distribution.version
        # A requirement with a marker belongs to an extra or to one platform; pip resolves those.
        pending += [re.split(r"[^\w.-]", line)[0] for line in distribution.requires or () if ";" not in line]
    return "".join(f"{name}=={version}\n" for name, version in sorted(versions.items()))


def checksums(files: Mapping[str, bytes]) -> str:
    """In the format of `sha256sum -c`."""
    return "".join(f"{hashlib.sha256(files[name]).hexdigest()}  {name}\n" for name in sorted(files))
