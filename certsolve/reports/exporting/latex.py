"""LaTeX tables and theorems. They need the packages amsmath, amssymb and longtable."""

import itertools
import re
from collections.abc import Sequence
from fractions import Fraction

from certsolve.algebra.field import Number
from certsolve.algebra.rationals import Point, split, to_text
from certsolve.geometry.polytope import Inequality
from certsolve.reports.statement import (
    Statement,
    coordinate_names,
    count,
    plural,
    printable,
    relation_text,
    status,
)
from certsolve.spaces.space import Coordinate, Slot, Space
from certsolve.spaces.tensor import Tensor, number_text

#: A longer formula would overflow the page, and at some point TeX's memory.
_FORMULA_LENGTH = 3000


def verbatim(text: str) -> str:
    """Somebody's text in typewriter type, as characters that no TeX engine interprets."""
    plain = printable(text).encode("ascii", "backslashreplace").decode()
    return r"\texttt{" + re.sub(r"[^A-Za-z0-9 ().,+*/=]", lambda m: rf"\symbol{{{ord(m[0])}}}", plain) + "}"


def point(values: Point, blocks: Sequence[int]) -> str:
    return "(" + r" \mid ".join(", ".join(map(to_text, block)) for block in split(values, blocks)) + ")"


def names(blocks: Sequence[int]) -> list[str]:
    return [f"p_{{{name[1:].replace('_', ',')}}}" for name in coordinate_names(blocks)]


def relation(inequality: Inequality, blocks: Sequence[int], sign: str = r"\geq") -> str:
    return relation_text(inequality, names(blocks), sign, " ")


def space(given: Space) -> str:
    """The space and the group that acts on it, as a phrase."""

    def slot(s: Slot) -> str:
        index = f"_{{{s.factor + 1}}}" if len(given.group) > 1 else ""
        base = rf"\mathbb{{C}}^{{{given.shape[s.factor]}}}" if given.is_plain else f"V{index}" + "^*" * s.dual
        power = r"\mathrm{Sym}" if s.power == "sym" else r"\Lambda"
        return base if s.degree == 1 else f"{power}^{{{s.degree}}} {base}"

    summands = r" \oplus ".join(
        r" \otimes ".join(map(slot, slots)) or r"\mathbb{C}" for slots in given.summands
    )
    group = r" \times ".join(rf"\mathrm{{{factor.type}}}_{{{factor.n}}}" for factor in given.group)
    return f"${summands}$ under ${group}$"


def _number(value: Number) -> str:
    return re.sub(r"a\^(\d+)", r"a^{\1}", number_text(value)).replace("*", r"\,").replace("a", r"\alpha")


def _basis_vector(given: Space, coordinate: Coordinate) -> str:
    summand, index = coordinate
    labels = [str(i + 1) for i in index]
    if given.is_plain:
        return "e_{" + ("," if max(given.shape) > 9 else "").join(labels) + "}"
    parts, rest = [], iter(labels)
    for slot in given.summands[summand]:
        vectors = []
        for i, run in itertools.groupby(itertools.islice(rest, slot.degree)):
            vector, power = f"e_{{{i}}}" + "^*" * slot.dual, len(list(run))
            vectors.append(
                vector if power == 1 else (f"({vector})" if slot.dual else vector) + f"^{{{power}}}"
            )
        parts.append((r" \wedge " if slot.power == "alt" else " ").join(vectors))
    text = r" \otimes ".join(parts) or "1"
    return f"({text})_{{{summand + 1}}}" if len(given.summands) > 1 else text


def tensor(given: Tensor) -> str:
    """A sentence that introduces T."""
    terms = []
    for coordinate, value in given.entries:
        factor = _number(value) if sum(map(bool, value)) == 1 else f"({_number(value)})"
        terms.append(
            {"1": "", "-1": "-"}.get(factor, factor + r"\,") + _basis_vector(given.space, coordinate)
        )
    formula = " + ".join(terms).replace("+ -", "- ") or "0"
    field = ""
    if given.field:
        polynomial = _number(tuple(map(Fraction, given.field.polynomial))).replace(r"\alpha", "x")
        field = rf", where $\alpha$ is any root of ${polynomial}$"
    if len(formula + field) > _FORMULA_LENGTH:
        return f"Let $T$ be the certificate's vector in {space(given.space)}."
    return f"Let $T = {formula}$ in {space(given.space)}{field}."


def claim(statement: Statement) -> str:
    """The claim in one or two sentences."""
    points = count(len(statement.points), statement.nouns[0])
    inequalities = count(len(statement.inequalities), statement.nouns[1])
    polytope = r"moment polytope $\Delta(T)$"
    if statement.claim == "bounds":
        return (
            f"The {polytope} contains the certificate's {points} and satisfies {inequalities}. "
            "These are bounds, which need not determine it."
        )
    if statement.claim == "polytope":
        if not statement.points:
            return f"The {polytope} is empty."
        whole = " It is the moment polytope of the whole space." * statement.whole_space
        return f"The {polytope} has dimension {statement.dimension}, {points} and {inequalities}.{whole}"
    centre = point(statement.centre, statement.blocks)
    if statement.radius:
        verb = "meets" if statement.claim == "inside" else "does not meet"
        ball = f"closed Euclidean ball of radius ${to_text(statement.radius)}$ around ${centre}$"
        return f"The {ball} {verb} the {polytope}."
    return (
        f"The point ${centre}$ {'lies' if statement.claim == 'inside' else 'does not lie'} in the {polytope}."
    )


def _longtable(columns: str, title: str, header: str, rows: Sequence[str]) -> list[str]:
    width = len(columns.replace("|", ""))
    head = rf"\multicolumn{{{width}}}{{c}}{{{title}}} \\ \hline" + (header and rf" {header} \\ \hline")
    body = [rf"{row} \\" for row in rows]
    return [rf"\begin{{longtable}}{{{columns}}}", head, r"\endhead", *body, r"\hline", r"\end{longtable}"]


def point_table(statement: Statement) -> list[str]:
    if not statement.points:
        return []
    rows = [" & ".join(f"${to_text(x)}$" for x in p) for p in statement.points]
    header = " & ".join(f"${name}$" for name in names(statement.blocks))
    columns = "|".join("c" * size for size in statement.blocks)
    table = _longtable(columns, plural(statement.nouns[0]).capitalize(), header, rows)
    return [r"\begingroup\small\setlength{\tabcolsep}{3pt}", *table, r"\endgroup"]


def inequality_tables(statement: Statement) -> list[str]:
    lines = []
    for title, sign, rows in (
        (plural(statement.nouns[1]).capitalize(), r"\geq", statement.inequalities),
        ("Equations", "=", statement.equations),
    ):
        if rows:
            lines += _longtable(
                "rl", title, "", [f"${relation(h, statement.blocks, f'$ & ${{}}{sign}')}$" for h in rows]
            )
    return lines


def tables(statement: Statement, points: bool, inequalities: bool) -> str:
    """A fragment to input into a document."""
    lines = [r"% Needs \usepackage{amsmath,amssymb,longtable}", f"% {status(statement.checked)}"]
    if not statement.checked:
        lines.append(rf"\textbf{{{status(False)}.}}")
    lines += [tensor(statement.tensor), claim(statement)]
    if statement.tensor.label:
        lines.append(f"The certificate's label is {verbatim(statement.tensor.label)}.")
    lines += point_table(statement) if points else []
    lines += inequality_tables(statement) if inequalities else []
    return "\n".join(lines) + "\n"
