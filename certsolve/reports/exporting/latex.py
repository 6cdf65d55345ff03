"""LaTeX tables and theorems. They need the packages amsmath, amssymb and longtable."""

import itertools
import re
from collections.abc import Sequence
from fractions import Fraction

from certsolve.algebra.rationals import Point, split, to_text
from certsolve.certificate.statement import Statement, status
from certsolve.geometry.polytope import coordinate_names, relation_text
from certsolve.spaces.notation import basis_note, facet_writer, legend
from certsolve.spaces.space import Coordinate, Slot, Space
from certsolve.spaces.tensor import Family, Tensor, number_text
from certsolve.system.text import printable

#: A longer formula would overflow the page, and at some point TeX's memory.
_FORMULA_LENGTH = 3000
_SIGNS = {">=": r"\geq", "<=": r"\leq", "=": "="}


def verbatim(text: str) -> str:
    """Somebody's text in typewriter type, as characters that no TeX engine interprets."""
    plain = printable(text).encode("ascii", "backslashreplace").decode()
    return r"\texttt{" + re.sub(r"[^A-Za-z0-9 ().,+*/=]", lambda m: rf"\symbol{{{ord(m[0])}}}", plain) + "}"


def point(values: Point, blocks: Sequence[int]) -> str:
    return "(" + r" \mid ".join(", ".join(map(to_text, block)) for block in split(values, blocks)) + ")"


def names(blocks: Sequence[int]) -> list[str]:
    return [f"p_{{{name[1:].replace('_', ',')}}}" for name in coordinate_names(blocks)]


def coordinates(given: Space) -> str:
    """Sentences that say what the p's are."""

    def symbol(match: re.Match[str]) -> str:
        return f"$p_{{{match[1].lower().replace('_', ',')}}}$"

    text = re.sub(r"\b([IJ])-th", lambda match: f"${match[1].lower()}$-th", " ".join(legend(given)))
    return re.sub(r"\bp((?:[I0-9]+_)?J)", symbol, text)


def space(given: Space) -> str:
    """The space and the group that acts on it, as a phrase."""

    def slot(s: Slot) -> str:
        index = f"_{{{s.factor + 1}}}" if len(given.group) > 1 else ""
        base = rf"\mathbb{{C}}^{{{given.size(s)}}}" if given.is_plain else f"V{index}"
        if functor := given.functor(s):
            name, _, labels = functor.partition("[")
            base = rf"\mathrm{{{name}}}_{{[{labels}}}({base})"
        base += "^*" * s.dual
        power = r"\mathrm{Sym}" if s.power == "sym" else r"\Lambda"
        return base if s.degree == 1 else f"{power}^{{{s.degree}}} {base}"

    summands = r" \oplus ".join(
        r" \otimes ".join(map(slot, slots)) or r"\mathbb{C}" for slots in given.summands
    )
    group = r" \times ".join(rf"\mathrm{{{factor.type}}}_{{{factor.n}}}" for factor in given.group)
    return f"${summands}$ under ${group}$"


def _formula(text: str, generator: str = "a") -> str:
    """A polynomial in the field's generator and a family's parameters, whose names are letters and digits."""

    def symbol(match: re.Match[str]) -> str:
        name = match[0]
        return r"\alpha" if name == generator else name if len(name) == 1 else rf"\mathit{{{name}}}"

    text = re.sub(r"[A-Za-z][A-Za-z0-9]*", symbol, text)
    return re.sub(r"\^(\d+)", r"^{\1}", text).replace("*", r"\,")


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
    where, generator, ending = space(given.space), "a", ""
    if given.generic:
        return f"Let $T$ be a generic vector in {where}."
    if isinstance(given, Family):
        generator = given.generator
        coefficients = [(c, given.text(f)) for c, f in given.polynomials]
        ending = f", with the parameters ${_formula(', '.join(given.names), generator)}$"
    else:
        coefficients = [(c, number_text(x)) for c, x in given.entries]
    terms = []
    for coordinate, text in coefficients:
        factor = _formula(f"({text})" if " " in text else text, generator)
        terms.append(
            {"1": "", "-1": "-"}.get(factor, factor + r"\,") + _basis_vector(given.space, coordinate)
        )
    formula = " + ".join(terms).replace("+ -", "- ") or "0"
    if given.field:
        polynomial = _formula(number_text(tuple(map(Fraction, given.field.polynomial)), "x"))
        ending += rf", where $\alpha$ is any root of ${polynomial}$"
    if basis := basis_note(given.space):
        ending += f", in {basis}"
    if len(formula + ending) > _FORMULA_LENGTH:
        return (
            f"Let $T$ be the certificate's {'family' if isinstance(given, Family) else 'vector'} in {where}."
        )
    return f"Let $T = {formula}$ in {where}{ending}."


def claim(statement: Statement) -> str:
    """The claim in a few sentences."""
    value = _formula(statement.value_text(), statement.family.generator) if statement.family else ""
    return f"{_about_the_tensor(statement)} {statement.scope(f'${value}$')}".rstrip()


def _about_the_tensor(statement: Statement) -> str:
    polytope = r"moment polytope $\Delta(T)$"
    if statement.claim == "bounds":
        points, inequalities = statement.sizes().split(" and ")
        return (
            f"The {polytope} contains the certificate's {points} and satisfies {inequalities}. "
            "These are bounds, not the moment polytope."
        )
    size = f"has {statement.sizes()}" if statement.points else "is empty"
    if statement.claim == "polytope":
        return f"The {polytope} {size}."
    if statement.claim == "section":
        given = ", ".join(f"${text}$" for text in _constraints(statement))
        if not given or len(given) > _FORMULA_LENGTH:
            given = "the certificate's constraints"
        return (
            f"The section of the {polytope} by {given} {size}. It is a section only, not the moment polytope."
        )
    centre = point(statement.centre, statement.blocks)
    if statement.radius:
        verb = "meets" if statement.claim == "inside" else "does not meet"
        ball = f"closed Euclidean ball of radius ${to_text(statement.radius)}$ around ${centre}$"
        return f"The {ball} {verb} the {polytope}."
    return (
        f"The point ${centre}$ {'lies' if statement.claim == 'inside' else 'does not lie'} in the {polytope}."
    )


def _constraints(statement: Statement) -> list[str]:
    constraints, symbols = statement.constraints, names(statement.blocks)
    equations = (relation_text(e, symbols, "=", " ") for e in constraints.equations)
    return [*equations, *(relation_text(h, symbols, r"\geq", " ") for h in constraints.inequalities)]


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
    table = _longtable(columns, statement.titles()[0].capitalize(), header, rows)
    return [r"\begingroup\small\setlength{\tabcolsep}{3pt}", *table, r"\endgroup"]


def inequality_tables(statement: Statement) -> list[str]:
    symbols, lines = names(statement.blocks), []
    inequalities = [*map(facet_writer(statement.tensor.space, symbols, " "), statement.inequalities)]
    equations = [relation_text(e, symbols, "=", " ") for e in statement.equations]
    for title, texts in zip(statement.titles()[1:], (inequalities, equations), strict=True):
        rows = [f"${re.sub('[<>]?=', lambda sign: '$ & ${}' + _SIGNS[sign[0]], text)}$" for text in texts]
        lines += _longtable("rl", title.capitalize(), "", rows) if rows else []
    return lines


def tables(statement: Statement, points: bool, inequalities: bool) -> str:
    """A fragment to input into a document."""
    lines = [r"% Needs \usepackage{amsmath,amssymb,longtable}", f"% {status(statement.checked)}"]
    if not statement.checked:
        lines.append(rf"\textbf{{{status(False)}.}}")
    lines += [
        tensor(statement.family or statement.tensor),
        claim(statement),
        coordinates(statement.tensor.space),
    ]
    if statement.tensor.label:
        lines.append(f"The certificate's label is {verbatim(statement.tensor.label)}.")
    lines += point_table(statement) if points else []
    lines += inequality_tables(statement) if inequalities else []
    return "\n".join(lines) + "\n"
