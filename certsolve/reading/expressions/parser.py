"""The grammar of expressions. Values are computed while parsing, by precedence climbing."""

import dataclasses
import itertools
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

from flint import fmpz

from certsolve.errors import InputError
from certsolve.reading.expressions import equations, kets, names, operations
from certsolve.reading.expressions.arrays import rule
from certsolve.reading.expressions.functions import FUNCTIONS
from certsolve.reading.expressions.operations import natural, number
from certsolve.reading.expressions.parties import labelled
from certsolve.reading.expressions.tokens import Lexer, Token
from certsolve.reading.expressions.values import Parts, Polynomial, Value, Variable, Vector
from certsolve.reading.limits import DEGREE, DIGITS, NESTING, within
from certsolve.reading.numbers import radicals
from certsolve.reading.numbers.atoms import parameter
from certsolve.reading.numbers.floats import read_decimal
from certsolve.reading.numbers.scalars import IMAGINARY, ONE, PI, Scalar
from certsolve.reading.options import Reading
from certsolve.reading.spelling import without_layout
from certsolve.reading.text import shorten

#: From a file's name to its content; for factor matrices, to every array in it.
Loader = Callable[[str, bool], list[Value]]

_SUM = 2
_BINARY: dict[str, tuple[int, operations.Product]] = {
    "(+)": (1, operations.direct_sum),
    "⊠": (3, operations.kronecker),
    "(x)": (4, operations.cross_sign),
    "⊗": (4, operations.tensor_sign),
    "∧": (5, operations.wedge),
}
_TUPLES = re.compile(r"\\?\{\s*\([0-9 ]+,[0-9, ]+\)(?!\s*:)")
# (3) or 3. before a line in which no other coefficient is written that way.
_NUMBER_BEFORE = re.compile(r"\([1-9][0-9.]*\) ++(?!.*\([-0-9.]+\))|[1-9][0-9]*\. ++(?!.*[0-9]\.)")
_ZERO_SET = re.compile(r"[VZ]\([^A-Z]*\)[\s.,;]*")
_NUMBER_AFTER = re.compile(r"\([0-9]+(?:\.[0-9]+)*\)[ \t.,]*(?:\n|\Z)")
_WITHOUT_COMMAS = re.compile(r"\s*\(\s*\[[^\[\],]*\]")
_TEX = re.compile(r"\\[A-Za-z]{2}|\\[,;!(\[]|\$|[\^_]\{")
# Nobody means x^1·2 by x^12, or √2·0 by \sqrt20.
_TWO_NUMBERS = re.compile(r"[2-9][1-9][0-9]*")
_UPPER_INDEX = re.compile(r"\{\s*[(\[][0-9 ]+[)\]]\s*\}|\[[0-9 ]+\]")
_BREAK = re.compile(r"\\\\|\\q?quad|[&$]")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_OPERANDS = {
    *_CLOSING, "number", "constant", "variable", "basis", "ket", "angles", "function", "letter", "defined",
    "file", "frac", "radical",
}  # fmt: skip


def evaluate(
    text: str, reading: Reading, *, origin: str = "", load: Loader | None = None, numbers_only: bool = False
) -> Value:
    """The value of cleaned text without comments. An error names `origin`, and the line and column."""
    with _parsing(text, reading, origin, load, numbers_only) as parser:
        return parser.run()


def definitions(text: str, reading: Reading, origin: str) -> tuple[dict[str, Value], list[str]]:
    """The values in a text of definitions alone, and the names that no other definition uses."""
    with _parsing(text, reading, origin, None, False) as parser:
        parser.statements(only_definitions=True)
    return {name: x for name, x in parser.definitions.items() if name not in reading.parameters}, [
        *parser.unused
    ]


@contextmanager
def _parsing(
    text: str, reading: Reading, origin: str, load: Loader | None, numbers_only: bool
) -> Iterator["_Parser"]:
    lexer, parser = Lexer(without_layout(text), reading, load is not None, numbers_only), None
    tex = origin.removesuffix(".gz").endswith(".tex") or bool(_TEX.search(text))
    try:
        parser = _Parser(lexer, text, tex, load)
        yield parser
    except InputError as error:
        offset = parser.blame.start if parser else lexer.offset
        start = text.rfind("\n", 0, offset) + 1
        line = text.count("\n", 0, start) + 1
        places = (origin, f"line {line}" if "\n" in text else "", f"column {offset - start + 1}")
        place = ", ".join(filter(None, places))
        excerpt = shorten(text[offset:].partition("\n")[0], 24)
        raise InputError(f"{place}, at {repr(excerpt) if excerpt else 'the end'}: {error}") from None


def read_number(text: str, reading: Reading, origin: str) -> Scalar:
    """One entry of a table or an array."""
    if re.fullmatch(r"-?[0-9]{1,100}", text):
        return Scalar.of(int(text))
    try:
        return number(evaluate(text, reading, numbers_only=True))
    except InputError as error:
        cause = re.sub(r"^.*?column [0-9]+, at (?:'.*?'|\".*?\"|the end): ", "", str(error))
        # Prose in a cell, such as n/a, fails for a reason that would only confuse.
        cause = "" if re.search("polynomial in [^t]|unknown", cause) else f" ({cause})"
        raise InputError(f"{origin}: {shorten(text)!r} is not a number{cause}") from None


class _Parser:
    """`typed` is the lexer's text with its layout, and `tex` says that it is evidently TeX."""

    def __init__(self, lexer: Lexer, typed: str, tex: bool, load: Loader | None) -> None:
        text, tokens, reading = lexer.text, lexer.run(), lexer.reading
        end = tokens[-1].end if tokens else len(text)
        self.text, self.typed, self.tex, self.reading, self.load = text, typed, tex, reading, load
        self.tokens = [*tokens, Token("end", "", end, end)]
        self.position = self.depth = self.brackets = 0
        self.definitions: dict[str, Value] = {name: parameter(name) for name in reading.parameters}
        self.unused: dict[str, Token] = {}
        #: Where an error of the operation in progress is reported.
        self.blame = self.tokens[0]

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def fail(self, cause: str, token: Token | None = None) -> NoReturn:
        self.blame = token or self.next
        raise InputError(cause)

    def gap(self) -> str:
        """The white space before the next token."""
        return self.text[self.tokens[self.position - 1].end : self.next.start]

    def run(self) -> Value:
        where = next((k for k, token in enumerate(self.tokens) if token.kind == "where"), None)
        if where is not None:
            self.position = where + 1
            self.statements(only_definitions=True)
            self.tokens[where], self.position = self.tokens[where]._replace(kind="end"), 0
        value = self.statements()
        for name, token in self.unused.items():
            self.fail(f"{name} is defined but never used; give one tensor", token)
        return value

    def statements(self, only_definitions: bool = False) -> Value:
        """Definitions, and last the tensor, which may have a name as well."""
        while True:
            name = self.take() if self.next.kind == "name" else None
            if name is None and only_definitions:
                self.fail("expected a definition such as a = sqrt(2)")
            sides = [self.expression() if name else self.scheme()]
            while self.next.kind == "=":
                self.take()
                sides.append(self.expression())
            separated = "\n" in self.gap() or self.next.kind in (",", ";")
            while self.next.kind in (",", ";"):
                self.take()
            if self.next.kind == "end" and not only_definitions:
                self.blame = name or self.blame
                title = self.text[name.start : name.end].strip() if name else ""
                numbers = {key: x for key, x in self.definitions.items() if isinstance(x, Scalar)}
                if isinstance(sides[0], Polynomial):
                    for letter in numbers.keys() & set(title) - {title}:
                        self.unused.pop(letter, None)
                return equations.settle(title, sides, numbers, self.reading)
            if name is None or (self.next.kind != "end" and not separated):
                self.unexpected(separated)
            if name.text in self.reading.parameters:
                self.fail(f"{name.text} is a parameter, so it cannot be defined as well", name)
            if name.text in self.definitions or len(sides) > 1:
                self.fail(f"{name.text} is defined twice", name)
            self.definitions[name.text], self.unused[name.text] = sides[0], name
            if self.next.kind == "end":
                return sides[0]

    def scheme(self) -> Value:
        """An expression, or the sum of lines that each hold one product, as in (a1+a2)*b1*c1."""
        start = self.position
        lines = [self.expression()]
        while self.next.kind in _OPERANDS and "\n" in self.gap() and self.is_scheme(lines[-1], start):
            start = self.position
            lines.append(self.expression())
            if not self.is_scheme(lines[-1], start):
                self.fail("a scheme has one product a line; is this a second tensor?", self.tokens[start])
        if len(lines) == 1:
            return lines[0]
        self.reading.note("each line is one product, and the tensor is their sum")
        return operations.add(lines)

    def is_scheme(self, value: Value, start: int) -> bool:
        """Whether the tokens from `start` are products of vectors, and any + between them begins a line."""
        depth, outside = 0, set()
        for previous, token in itertools.pairwise(self.tokens[start : self.position]):
            depth += (previous.kind in _CLOSING) - (previous.kind in _CLOSING.values())
            if not depth and "\n" not in self.text[previous.end : token.start]:
                outside.add(token.kind)
        if isinstance(value, Polynomial):
            return self.reading.space is None and len(value.letters) > 1 and not outside & {"+", "-"}
        return bool(outside & {"⊗", "(x)"}) and not outside & {"+", "-", "(+)", "ket", "function", "file"}

    def unexpected(self, separated: bool = False) -> NoReturn:
        token = self.next
        if token.kind in _CLOSING.values():
            self.fail("this bracket closes nothing")
        if token.kind == "=":
            self.fail("expected a tensor, not an equation")
        if token.kind in _OPERANDS or token.kind == "name":
            self.fail("an operator such as + is missing" + ", or this is a second tensor" * separated)
        self.fail(f"unexpected {token.text!r}")

    def expression(self, least: int = 0) -> Value:
        left = self.product() if least > _SUM else self.sum()
        while self.next.kind in _BINARY and _BINARY[self.next.kind][0] >= least:
            sign = self.take()
            level, apply = _BINARY[sign.kind]
            right = self.expression(level + 1)
            self.blame = sign
            left = apply(left, right, self.reading)
        return left

    def sum(self) -> Value:
        terms = [self.expression(_SUM + 1)]
        while self.next.kind in ("+", "-"):
            sign, start = self.take(), self.next
            term = self.expression(_SUM + 1)
            self.blame = start
            if not terms[0]:
                terms.pop()
            elif term:
                operations.require_summable(terms[0], term)
            terms.append(operations.scale(term, -ONE) if sign.kind == "-" else term)
        return operations.add(terms) if len(terms) > 1 else terms[0]

    def product(self) -> Value:
        start, last = self.next, self.position
        left, divided = self.factor(), False
        while True:
            sign, gap = self.next, self.gap()
            if sign.kind in ("*", "/"):
                self.take()
            elif sign.kind not in _OPERANDS or "\n" in gap or self.rows_meet():
                return left
            elif sign.kind == "number":
                self.fail("an operator is missing before this number")
            else:
                self.refuse_debris(left, start)
            before, last = last, self.position
            right = self.factor()
            self.blame = sign
            if sign.kind == "frac":
                self.refuse_mixed_number(self.tokens[before:last], self.tokens[last : self.position], right)
            if divided and sign.kind in _OPERANDS and not gap and isinstance(right, Scalar):
                self.fail("a/bc is ambiguous: write a/(b*c) or a/b*c", sign)
            divided = sign.kind == "/"
            left = (
                operations.divide(left, right) if divided else operations.multiply(left, right, self.reading)
            )

    def refuse_debris(self, left: Value, start: Token) -> None:
        """What surrounds a formula on a page would pass for a factor. `left` is the product from `start`."""
        previous, token, gap = self.tokens[self.position - 1], self.next, self.gap()
        if gap and not isinstance(left, Scalar) and _NUMBER_AFTER.match(self.text, token.start):
            self.fail("this may be the number of an equation: delete it, or write * before it")
        if not isinstance(left, Scalar) and _BREAK.search(self.typed, previous.end, token.start):
            self.fail("a second formula may begin here: give one tensor, or write * or + before this")
        number = _NUMBER_BEFORE.match(self.text, start.start)
        begins_line = number and not self.text[: start.start].rstrip(" \t").rpartition("\n")[2]
        if number and begins_line and number.end() == token.start:
            self.fail("this may be the number of an equation: delete it, or write * after it", start)
        if token.text == "√" and (previous.kind, previous.text) == ("number", "1"):
            self.fail("a fraction bar seems to be lost: write 1/√2")
        if (start.kind, token.kind) == ("variable", "(") and _ZERO_SET.fullmatch(self.text, start.start):
            self.fail(f"{start.text} may be a variable or a zero set: delete it, or write * after it", start)

    def refuse_mixed_number(self, whole: list[Token], fraction: list[Token], value: Value) -> None:
        """A whole number before a proper fraction of whole numbers may be added to it."""
        *signs, integer = whole
        bare = integer.text.isdigit() and all(token.kind in ("+", "-") for token in signs)
        plain = all(token.kind in ("{", "}") or token.text.isdigit() for token in fraction[1:])
        if bare and integer.kind == "number" and plain and 0 < (q := number(value).rational or 0) < 1:
            fix = f"write ({integer.text} + {q}) or {integer.text}*{q}"
            self.fail(f"this may be a mixed number or a product: {fix}", integer)

    def refuse_unbraced_digits(self) -> None:
        """Of an argument without braces TeX takes one digit, and sets the others as a factor."""
        if self.tex and self.next.kind == "number" and _TWO_NUMBERS.fullmatch(digits := self.next.text):
            self.fail(
                f"TeX takes only the first digit here: write {{{digits}}} or {{{digits[0]}}}*{digits[1:]}"
            )

    def rows_meet(self) -> bool:
        """Whether one row of a list ends here and the next begins, without a comma."""
        return self.brackets > 0 and self.next.kind == "[" and self.tokens[self.position - 1].kind == "]"

    def factor(self, marked: bool = True) -> Value:
        """A signed power, perhaps marked with its summand."""
        self.depth += 1
        self.blame = self.next
        within(self.depth, NESTING, "the depth of nesting")
        if self.next.kind in ("+", "-"):
            sign = self.take()
            value = operations.scale(self.factor(marked), -ONE if sign.kind == "-" else ONE)
        else:
            euler = self.next.kind == "variable" and self.next.text in "eE" and not self.next.subscript
            value = self.primary()
            if self.next.kind == "parties":
                self.blame = self.take()
                value = labelled(value, self.blame.text, self.reading)
            if self.next.kind == "^":
                value = self.power(value, euler)
            if marked and self.next.kind == "@":
                self.blame = self.take()
                if self.next.kind != "number":
                    self.fail("@ is followed by the number of a summand")
                value = operations.parts({natural(self.primary(), 1) - 1: value})
        self.depth -= 1
        return value

    def power(self, base: Value, euler: bool) -> Value:
        sign = self.take()
        opening = self.next if self.next.kind in _CLOSING else None
        if self.tokens[self.position + (opening is not None)].kind in ("⊗", "⊠", "(x)", "(+)", "∧"):
            self.position += opening is not None
            _, apply = _BINARY[self.take().kind]
            count, self.blame = self.primary(), sign
            within(natural(count, 1), DEGREE, "the exponent")
            if opening is not None:
                self.close(opening)
            return operations.fold(apply, [base] * natural(count), self.reading)
        if sign.text == "^":
            self.refuse_unbraced_digits()
            if not isinstance(base, Scalar) and _UPPER_INDEX.match(self.text, self.next.start):
                self.fail("this may be a divided power or a label: write x^2/2, or x^2, or another letter")
        exponent = self.group() if opening else self.factor(marked=False)
        self.blame = sign
        # Macaulay2 writes ** for ⊗, and many write ^ for ∧.
        if not isinstance(base, Scalar) and not isinstance(exponent, Scalar) and not euler:
            if sign.text == "^" and not isinstance(exponent, Vector):
                raise InputError("an exponent must be a number")
            product = operations.tensor_sign if sign.text == "**" else operations.wedge
            value = product(base, exponent, self.reading)
            return self.power(value, False) if self.next.kind == "^" else value
        if euler:
            operations.refuse_coefficients(exponent)
        if euler and isinstance(exponent, Scalar):
            if exponent.rational is None:
                return radicals.exp(exponent)
            if self.reading.space is None or self.reading.power == "alt":
                self.fail("write e123 for a basis vector, or exp(...) for a power of Euler's number", sign)
        return operations.power(base, exponent, self.reading)

    def group(self, command: Token | None = None) -> Value:
        """An argument: any pair of brackets around one expression, or else one operand."""
        if self.next.kind not in _CLOSING:
            if command and command.text.startswith("\\"):
                self.refuse_unbraced_digits()
            self.depth += 1
            within(self.depth, NESTING, "the depth of nesting")
            value = self.primary()
            self.depth -= 1
            return value
        opening = self.take()
        value = self.expression()
        self.close(opening)
        return value

    def close(self, opening: Token) -> None:
        if self.next.kind == "end":
            self.fail("this bracket is never closed", opening)
        if self.next.kind in _CLOSING.values() and self.next.kind != _CLOSING[opening.kind]:
            self.fail(f"expected {_CLOSING[opening.kind]!r}")
        if self.next.kind != _CLOSING[opening.kind]:
            self.unexpected()
        self.take()

    def items(self, opening: Token, matrices: bool = False) -> list[Value]:
        """With `matrices`, a file stands for all the arrays in it. Rules in braces make up one item."""
        values: list[Value] = []
        rules: list[Vector] = []
        breaks: set[bool] = set()
        while self.next.kind not in (*_CLOSING.values(), "end"):
            alone = self.tokens[self.position + 1].kind in (",", ")")
            if matrices and self.next.kind == "file" and alone and self.load is not None:
                self.blame = self.take()
                values += self.load(self.blame.text, True)
            else:
                values.append(self.expression())
            if self.next.kind == "->":
                arrow, value = self.take(), self.expression()
                self.blame = arrow
                rules.append(entry := rule(values[-1], value, int(arrow.text != ":")))
                values[-1] = entry
            if self.next.kind == ",":
                self.take()
            elif not self.rows_meet():
                break
            else:
                breaks.add("\n" in self.gap())
        if len(breaks) > 1:
            self.fail("matrices seem to stand side by side: write each as a nested list", opening)
        self.close(opening)
        if not rules or opening.kind != "{":
            return values
        if rules[0].notation == "kets":
            self.reading.note(kets.AMPLITUDES)
        keys = [key for entry in rules for key in entry.terms]
        if len(rules) < len(values) or len(set(keys)) < len(keys):
            self.fail("give each entry once, with its indices", opening)
        return [operations.add(rules)]

    def bracket(self, opening: Token) -> Value:
        """A list, or brackets that only group."""
        outermost = self.brackets == 0
        if (opening.kind, self.next.kind) == ("{", "(") and _TUPLES.match(self.text, opening.start):
            self.fail("a set of index tuples has no entries: say --as support if they are all 1", opening)
        self.brackets += opening.kind != "("
        values = self.items(opening)
        self.brackets -= opening.kind != "("
        self.blame = opening
        if len(values) == 1 and self.tokens[self.position - 2].kind != ",":
            (value,) = values
            is_sublist = isinstance(value, Parts) and self.reading.kind
            if opening.kind == "(" or (operations.array_shape(value) is None and not is_sublist):
                return value
            inside = self.text[opening.end : self.tokens[self.position - 1].start]
            if isinstance(value, Scalar) and re.search(r"[\w)] +[-+]?[\w(]", inside):
                self.fail("separate the entries of a list with commas", opening)
        return operations.stack(values, self.reading, outermost)

    def call(self, name: Token) -> Value:
        if self.next.kind == "{" and name.text == "matrix":
            arguments = [self.primary()]
        elif self.next.kind not in _CLOSING:
            self.fail(f"write {FUNCTIONS[name.text].usage}", name)
        else:
            # The decimal that points to a root is no entry of the tensor.
            notes, decimals = dict(self.reading.notes), len(self.reading.decimals)
            arguments = self.items(self.take(), matrices=name.text == "cp")
            if name.text == "root" and arguments and isinstance(arguments[0], Polynomial):
                self.reading.notes = notes
                del self.reading.decimals[decimals:]
        self.blame = name
        value = FUNCTIONS[name.text](arguments, self.reading)
        if name.text == "reshape" and _WITHOUT_COMMAS.match(self.text, name.end):
            by_columns = dataclasses.replace(self.reading, qiskit=True, notes={})
            if value != FUNCTIONS[name.text](arguments, by_columns):
                self.fail(
                    "in MATLAB the first index runs fastest: pass --qiskit for that, or else commas", name
                )
        return value

    def primary(self) -> Value:
        token = self.next
        if token.kind not in _OPERANDS:
            self.fail(
                "expected a number or a tensor" if self.position else "the input does not begin a tensor"
            )
        self.blame = self.take()
        self.reading.operands |= {token.kind}
        match token.kind:
            case "number" if token.text.isdigit():
                within(len(token.text), DIGITS, "the number of digits")
                return Scalar.of(int(fmpz(token.text)))
            case "number":
                return read_decimal(token.text, self.reading)
            case "constant":
                return IMAGINARY if token.text == "i" else PI
            case "basis":
                return kets.basis_vector(token.subscript, self.reading)
            case "ket":
                return kets.ket(token.text, self.reading)
            case "variable":
                return Polynomial.of(Variable(token.text, token.subscript.strip("[]")))
            case "letter":
                return names.LETTERS[token.text]()
            case "angles":
                sizes = [Scalar.of(int(size[:18])) for size in re.findall("[0-9]+", token.text)]
                return FUNCTIONS["unit" if len(sizes) == 1 else "matmul"](sizes, self.reading)
            case "function":
                return self.call(token)
            case "defined":
                if token.text not in self.definitions:
                    self.fail(f"{token.text} is used before it is defined", token)
                self.unused.pop(token.text, None)
                return self.definitions[token.text]
            case "file" if self.load is not None:
                return self.load(token.text, False)[0]
            case "frac":
                numerator, denominator = self.group(token), self.group(token)
                self.blame = token
                return operations.divide(numerator, denominator)
            case "radical":
                degree = {"∛": 3, "∜": 4}.get(token.text, 2)
                if token.text == "\\sqrt" and self.next.kind == "[":
                    degree = natural(self.group(), 1)
                radicand, self.blame = self.group(token), token
                return radicals.real_root(number(radicand), degree)
        return self.bracket(token)
