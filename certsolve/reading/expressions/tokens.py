"""The words of an expression, in ASCII, Unicode, LaTeX, Python, Mathematica or Macaulay2 spelling."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from certsolve.errors import InputError
from certsolve.reading.expressions.functions import FUNCTIONS
from certsolve.reading.expressions.names import LETTERS
from certsolve.reading.limits import DIMENSION, spend, within
from certsolve.reading.options import Reading
from certsolve.reading.spelling import CELL, DECIMAL, is_product
from certsolve.reading.text import clean, shorten
from certsolve.spaces.tensor import require_names


class Token(NamedTuple):
    """`kind` is an operator or a bracket itself, or a word such as "number"."""

    kind: str
    text: str
    start: int
    end: int
    subscript: str = ""


FILE_TYPES = r"\.(?i:npy|npz|tns|csv|tsv|txt|dat|json|toml|tex|m2|wl|mat)(?:\.gz)?"
_OPERATORS = {
    "(+)": ("(+)", "⊕", "⨁", r"\oplus"),
    "(x)": ("(x)",),
    "⊠": ("⊠", r"\boxtimes"),
    "⊗": ("⊗", "⨂", r"\otimes", r"\ot"),
    "∧": ("∧", "⋀", "/\\", r"\wedge", r"\land"),
    "^": ("**", "^"),
    "*": ("*", "·", "⋅", "∙", "∗", "×", "⊙", r"\cdot", r"\times", r"\odot"),
    "=": (":=", "=", "==", "≔", "≡", r"\coloneqq", r"\equiv"),
    "->": ("->", "→", ":"),
    "{": ("{", r"\{"),
    "}": ("}", r"\}"),
    "frac": (r"\frac", r"\tfrac", r"\dfrac", r"\sfrac"),
    "radical": ("√", "∛", "∜", r"\sqrt"),
    **{sign: (sign,) for sign in "+-/@,;()[]"},
}
_KINDS = {spelling: kind for kind, spellings in _OPERATORS.items() for spelling in spellings}
GREEK = {
    chr(code): unicodedata.name(chr(code)).split()[-1].lower().replace("lamda", "lambda")
    for code in range(ord("α"), ord("ω") + 1)
} | {"ϕ": "phi", "ⅈ": "ii", "ϵ": "epsilon", "Ψ": "Psi", "Φ": "Phi"}
_CONSTANTS = {"i": "i", "I": "i", "ii": "i", "pi": "pi", "Pi": "pi", "PI": "pi"}
_SUBSCRIPT = (
    r"[0-9]+|[₀-₉]+(?:,[₀-₉]+)*|\ *_\ *(?:[0-9]+|\{[0-9,\ ]*\}|\([0-9,\ ]+\))"
    r"|\[[0-9,\ ]*\]|\([0-9][0-9,\ ]*\)"
)
_WORD = rf"\\?[A-Za-z]++|[{''.join(GREEK)}]"
_KET_END = r"(?:⟩|>|〉|〉|\\rangle)"
_IN_KET = rf"(?:(?!{_KET_END})[^|\n])"
_BRACED = r"(?:[^{}]|\{[^{}]*\})"
_TOKEN = re.compile(
    "|".join(
        [
            r"(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:`[0-9.]*)?(?:(?:e[-+]|E[-+]?|\*\^[-+]?)[0-9]+)?)"
            r"(?=(?P<glued>e[0-9]+)?)",
            rf"(?:\||∣|│|\\[lv]?vert|\\mid)(?P<ket>{_IN_KET}{{0,600}}){_KET_END}",
            rf"\\ket\s*\{{(?P<latex_ket>{_BRACED}*)\}}|Ket\[(?P<mathematica_ket>[^\[\]]*)\]",
            r"""['"](?P<key>[0-9,]+)['"](?=\)?\s*:)""",
            rf"_ *(?P<parties>\{{{_BRACED}+\}}|[A-Z]{{2,}}|[0-9]+|\w'?)|(?P<numbers>[₀-₉]+)",
            r"(?:⟨|<|\\langle)(?P<angles>[0-9, ]+)" + _KET_END,
            r"\\[dts]?frac\ *(?P<digits>[0-9]\ *[0-9]?)",
            r"(?P<superscript>⁻?[⁰¹²³⁴-⁹]+)",
            r"(?P<vulgar>[¼-¾⅐-⅞])",
            r"(?P<quoted>\"[^\"\n]*\"|'[^'\n]*')",
            r"(?P<dots>\.\.\.|…|\\[lc]?dots)",
            "(?P<operator>"
            + "|".join(
                re.escape(s) + "(?![a-z])" * (s[0] == "\\" and s[-1].isalpha())
                for s in sorted(_KINDS, key=len, reverse=True)
            )
            + ")",
            rf"(?P<word>{_WORD})(?=(?P<subscript>{_SUBSCRIPT})?)",
        ]
    )
)
_DASH = re.compile(r"(?<!\S)--\s")
_SPACE = re.compile(r"\s*")
_FILE = re.compile(rf"(?<![^\s(,⊕⊠⊗)*+])(?:[A-Za-z]:\\)?[\w./][\w./\\-]{{0,400}}{FILE_TYPES}(?![\w.])")
# NumPy prints a row without commas, and pads complex numbers: [0.5 +0.j  0.  -0.5j].
_ITEM = re.compile(rf"[-+]?{DECIMAL}(?:/[0-9]+|j|\ *[-+]{DECIMAL}j)?(?=[\s\]])")
_ROW = re.compile(rf"\[(?>\s*{_ITEM.pattern}){{2,}}\s*(?=\])")
_COLUMN = re.compile(r"\[([^\[\];]*;[^\[\]]*)\]")
# The left side in "T = ...", "f(x,y) = ...", "|ψ⟩ = ..." and "W state: ...", where a statement may begin.
_LEFT = re.compile(
    r"(?:\A|[\n;,]|\b(?:where|with|and)\b)[ \t]*+(?P<left>"
    rf"(?:(?:\||∣|\\[lv]?vert){_IN_KET}{{1,80}}{_KET_END}|\\ket\{{{_BRACED}{{1,80}}\}})"
    rf"(?:_(?:\{{{_BRACED}{{1,80}}\}}|\w+))?"
    rf"|(?!e(?![A-Za-z]))(?:{_WORD})(?:_\{{{_BRACED}{{1,80}}\}}|_\\[A-Za-z]+|[A-Za-z0-9_₀-₉]*+)"
    r"(?:\^\{\([^()\n]{1,20}\)\}|\^\{?[-+]\}?|')?(?:\((?:[\w{}, ]|\\[a-z]){0,400}\)|\[[0-9, ]*\])?"
    r"|(?P<words>(?!e_?[0-9])[A-Za-z][A-Za-z0-9_ -]{0,40}(?=:[^=\\])))"
    r"\s*+(?(words):|(?::?=(?!=)|[≔≡∝]|\\(?:coloneqq|equiv|propto)(?![a-z])))"
)
_OPEN_LINE = re.compile(r"(?:[-+*/^=⊗∧⊕·]|\\(?:otimes|wedge|oplus|cdot))\Z")


def _name(word: str) -> str:
    return GREEK.get(word, word.lstrip("\\"))


def _subscript(text: str) -> str:
    """Digits and commas; the brackets stay, since e[12] differs from e12."""
    plain = unicodedata.normalize("NFKC", text).strip("_{}() ")
    return re.sub(r" *, *| +", ",", re.sub(r"(?<=\[) +| +(?=\])", "", plain))


def parameter_name(word: str) -> str:
    """One spelling for λ_1, \\lambda_{1} and lambda1."""
    match = re.fullmatch(rf"({_WORD})({_SUBSCRIPT})?", clean(word))
    return _name(match[1]) + _subscript(match[2] or "") if match else word


def read_parameters(parameters: object) -> tuple[str, ...]:
    """The names in "q,r", or in a list of texts or SymPy's symbols."""
    if isinstance(parameters, str) or not isinstance(parameters, Iterable):
        parameters = re.findall(r"[^,;\s]+", str(parameters))
    names = [parameter_name(str(word)) for word in parameters]
    if names:
        require_names(names)
    for name in names:
        reserved = name in (*_CONSTANTS, "e", "where", "with", "and") or name.lower() in FUNCTIONS
        if (reserved and name not in ("w", "W", "zeta")) or not re.fullmatch("[A-Za-z]+[0-9]*", name):
            raise InputError(f"{name} cannot name a parameter: it already has a meaning in expressions")
    return tuple(names)


def _left_sides(text: str) -> Iterator[re.Match[str]]:
    """The names before = that begin a statement: outside brackets, and not after an operator."""
    if not re.search(r"[=:≔≡∝]|\\(?:coloneqq|equiv|propto)", text):
        return
    depth = position = 0
    for match in _LEFT.finditer(text):
        before, position = text[position : match.start("left")], match.start("left")
        depth += sum(map(before.count, "([{")) - sum(map(before.count, ")]}"))
        if not depth and not _OPEN_LINE.search(before.rstrip()[-10:]):
            yield match


def _key(left: str) -> str:
    """How an expression refers to what this left side defines."""
    token = _TOKEN.fullmatch(left)
    label = token and (token["ket"] or token["latex_ket"])
    return f"|{parameter_name(label.strip())}>" if label else parameter_name(left)


def file_names(text: str) -> list[str]:
    """What an expression may name as files."""
    quoted = re.findall(rf"([\"'])((?:(?!\1).)*{FILE_TYPES})\1", text)
    return [*_FILE.findall(text), *(name for _, name in quoted)]


class Lexer:
    """`files` allows file names as operands. With `numbers_only`, 2e3 is two thousand."""

    def __init__(self, text: str, reading: Reading, files: bool = False, numbers_only: bool = False) -> None:
        self.text, self.reading, self.numbers_only = text, reading, numbers_only
        self.files = (
            {m.start(): m for m in _FILE.finditer(text)} if files and re.search(FILE_TYPES, text) else {}
        )
        self.quoted_files = files
        self.names = {} if numbers_only else {match.start("left"): match for match in _left_sides(text)}
        self.defined = {*(_key(match["left"]) for match in self.names.values()), *reading.parameters}
        self.tokens: list[Token] = []
        #: Where an error is reported.
        self.offset = 0
        within(sum(map(text.count, "+-,")), 3 * DIMENSION, "the number of terms")

    def run(self) -> list[Token]:
        end = len(self.text.rstrip())
        # A displayed formula ends with the sentence's full stop.
        end -= self.text.endswith(".", 0, end) and not self.text.endswith("..", 0, end)
        self._scan(0, end, self.numbers_only)
        self._read_gap_numbers()
        lengths = {len(t.subscript) for t in self.tokens if t.kind == "variable" and t.text in ("d", "f")}
        indices = {token.subscript for token in self.tokens if token.kind == "basis"}
        if "0" in indices and any(token.kind == "⊗" for token in self.tokens):
            lengths.add(1)
        if all(len(index) in lengths for index in indices):
            # The e of a1*b1*c1*d1*e1, of e1⊗f1⊗g1 and of e0⊗e1 is a letter like the others.
            self.tokens = [t._replace(kind="variable") if t.kind == "basis" else t for t in self.tokens]
        return self.tokens

    def _read_gap_numbers(self) -> None:
        """E(3) is a root of unity, unless it is one of the variables E(1), E(2), ... or x(1), x(2), ..."""
        called = {
            t for t in self.tokens if t.kind == "variable" and t.subscript and self.text[t.end - 1] == ")"
        }
        if not called or not all(
            t.text in "EZ" and re.fullmatch("[2-9]|[1-9][0-9]+", t.subscript) for t in called
        ):
            return
        if field := next((t for t in called if t.text == "Z"), None):
            self.offset = field.start
            raise InputError("GAP's Z(q) lies in a finite field, but entries are complex numbers")
        self.reading.note("E(n) is the root of unity exp(2*pi*i/n), as in GAP")
        tokens, self.tokens = self.tokens, []
        for token in tokens:
            words = [("function", "zeta"), ("(", "("), ("number", token.subscript), (")", ")")]
            self.tokens += (
                [Token(*word, token.start, token.end) for word in words] if token in called else [token]
            )

    def _scan(self, position: int, end: int, numbers_only: bool) -> None:
        while (position := _SPACE.match(self.text, position, end).end()) < end:  # type: ignore[union-attr]
            self.offset = position
            spend(1)
            position = self._next(position, end, numbers_only)

    def _add(self, match: re.Match[str], *words: tuple[str, str]) -> int:
        self.tokens += (Token(kind, text, match.start(), match.end()) for kind, text in words)
        return match.end()

    def _next(self, position: int, end: int, numbers_only: bool) -> int:
        if match := self.names.get(position):
            self.tokens.append(Token("name", _key(match["left"]), position, match.end("left")))
            return match.end()
        if match := self.files.get(position):
            return self._add(match, ("file", match[0]))
        match = _TOKEN.match(self.text, position, end)
        labels = match and (match["parties"] or match["numbers"])
        if match is None or (labels and not (self.tokens and self.tokens[-1].kind in ("ket", ")", "]"))):
            character = self.text[position]
            hint = "; a ket looks like |010>" if character in "|⟩>" else ""
            hint += "; paste one cell of the table" * (character == "&")
            raise InputError(f"unexpected character {character!r}{hint}")
        if match["number"]:
            return self._number(match, numbers_only)
        if match["operator"]:
            return self._operator(match)
        if match["word"]:
            return self._word(match)
        if match["quoted"]:
            return self._quoted(match, numbers_only)
        if match["dots"]:
            raise InputError("the dots leave out entries: write them all, or save the array with numpy.save")
        text = unicodedata.normalize("NFKC", match[match.lastgroup or 0]).replace("−", "-")
        if match["superscript"]:
            return self._add(match, ("^", ""), *[("-", "")] * text.count("-"), ("number", text.lstrip("-")))
        if match["vulgar"] or match["digits"]:
            numbers = text.split("⁄") if match["vulgar"] else text.replace(" ", "")
            return self._add(match, ("frac", ""), *(("number", n) for n in numbers))
        if labels:
            return self._add(match, ("parties", text))
        if match["angles"]:
            return self._add(match, ("angles", text))
        # Digits always name a basis vector, also in |0⟩ = |00⟩ + |11⟩.
        named = not text.strip().isdigit() and (key := _key(match[0])) in self.defined
        return self._add(match, ("defined", key) if named else ("ket", text.strip()))

    def _number(self, match: re.Match[str], numbers_only: bool) -> int:
        text, end = re.sub(r"`[0-9.]*", "", match["number"]).replace("*^", "e"), match.end()
        if match["glued"] and "e" not in text.lower():
            after = self.text[match.end("glued") : match.end("glued") + 80].lstrip(" ")[:2]
            before = [token.kind for token in self.tokens[-2:]]
            if before and before[-1] in "+-":
                before.pop()
            sides = (before[-1] if before else "", after[:1])
            is_item = "," in sides and sides[0] in (",", "[", "{") and sides[1] in (",", "]", "}")
            if numbers_only or is_item:
                text, end = text + match["glued"], match.end("glued")
            elif sides[0] == "*" or re.match(r"[*·×|\w[]|\((?![+x])|\\(?:cdot|times|ket)", after):
                raise InputError(
                    f"{text}{match['glued']} is ambiguous: write {text}*{match['glued']} for a basis vector, "
                    f"or {text}e+{match['glued'][1:]} for a power of ten"
                )
        self.tokens.append(Token("number", text, match.start(), end))
        if re.match(r"[jJ](?![A-Za-z0-9_])", self.text[end : end + 2]):
            self.tokens.append(Token("constant", "i", end, end + 1))
            return end + 1
        return end

    def _operator(self, match: re.Match[str]) -> int:
        kind = _KINDS[match[0]]
        if kind == "-" and _DASH.match(self.text, match.start()):
            raise InputError("-- may begin a comment or be a dash: write # or -")
        if kind == "(x)" and self.reading.power == "sym":
            return self._add(match, ("(", ""), ("variable", "x"), (")", ""))
        self._add(match, (kind, match[0]))
        if kind == "[" and (rows := _COLUMN.match(self.text, match.start())):
            return self._rows(rows)
        if kind == "[" and (row := _ROW.match(self.text, match.start())):
            self._cells(_ITEM.finditer(self.text, row.start(), row.end() + 1))
            return row.end()
        return match.end()

    def _rows(self, match: re.Match[str]) -> int:
        """The inside of MATLAB's [1 0; 0 1]. A single column is a vector."""
        if ";;" in match[1] or [token.kind for token in self.tokens[-2:]] == ["[", "["]:
            raise InputError(
                "MATLAB and Julia join blocks here: write a nested list, or slices T(:,:,1) = ..."
            )
        lines = re.compile(r"[^;\n]+").finditer(self.text, *match.span(1))
        pattern = re.compile(r"[^,\s][^,]*") if "," in match[1] else CELL
        rows = [cells for line in lines if (cells := list(pattern.finditer(self.text, *line.span())))]
        nested = any(len(cells) > 1 for cells in rows)
        for cells in rows:
            self._add(cells[0], *[("[", "[")] * nested)
            self._cells(cells)
            self._add(cells[-1], *[("]", "]"), (",", ",")] * nested)
        return match.end(1)

    def _cells(self, cells: Iterable[re.Match[str]]) -> None:
        for cell in cells:
            self._scan(*cell.span(), numbers_only=True)
            self._add(cell, (",", ","))

    def _quoted(self, match: re.Match[str], numbers_only: bool) -> int:
        inside = match[0][1:-1]
        if self.quoted_files and re.search(FILE_TYPES + "$", inside):
            return self._add(match, ("file", inside))
        self.tokens.append(Token("(", match[0][0], match.start(), match.start() + 1))
        is_number = len(self.tokens) > 1 and re.fullmatch(rf"[-+]?{DECIMAL}", inside) is not None
        self._scan(match.start() + 1, match.end() - 1, numbers_only or is_number)
        self.tokens.append(Token(")", match[0][0], match.end() - 1, match.end()))
        return match.end()

    def _word(self, match: re.Match[str]) -> int:
        word, subscript = _name(match["word"]), _subscript(match["subscript"] or "")
        end = match.end("subscript") if match["subscript"] else match.end()
        within(len(subscript), 600, "the length of a subscript")
        after = self.text[match.end() : match.end() + 80]
        called = after.lstrip(" ")[:1] in ("(", "[", "{")
        function = word if word.lower() == "root" else word.lower()
        if word == "ER" and called:
            # GAP's square root.
            function = "sqrt"
        if word + subscript in self.defined and not (word == "zeta" and subscript and called):
            self.tokens.append(Token("defined", word + subscript, match.start(), end))
            return end
        if word in ("where", "with", "and"):
            return self._add(match, ("," if word == "and" else "where", word))
        if function == "sqrt" and not called:
            return self._add(match, ("radical", word))
        # Since w is a variable too, it is a name only as in w(3).
        if function in FUNCTIONS and (re.match(r"\( *[0-9]+ *\)", after) if function == "w" else called):
            return self._add(match, ("function", function))
        if word == "zeta" and subscript.isdigit() and self.reading.power != "sym":
            raise InputError(f"write zeta({subscript}) for the root of unity exp(2*pi*i/{subscript})")
        if match["word"] == r"\sum":
            raise InputError("write out the terms of the sum, or use a name such as unit(3)")
        if match["word"] in (r"\in", r"\subset", r"\subseteq"):
            raise InputError("delete the space that the tensor lies in, and give it with --shape or --space")
        if word in _CONSTANTS and not (subscript and len(word) == 1 and not called):
            return self._add(match, ("constant", _CONSTANTS[word]))
        if word in LETTERS and not match["subscript"] and self.reading.space is None:
            return self._add(match, ("letter", word))
        letters = self._letters(match)
        for k, letter in enumerate(letters[:-1]):
            self._letter(letter, "", match.start() + k, match.start() + k + 1)
        self._letter(letters[-1], subscript, match.start() + len(letters) - 1, end)
        return end

    def _letter(self, letter: str, subscript: str, start: int, end: int) -> None:
        if letter + subscript in self.defined:
            self.tokens.append(Token("defined", letter + subscript, start, end))
        elif letter in _CONSTANTS and not subscript:
            self.tokens.append(Token("constant", _CONSTANTS[letter], start, end))
        else:
            kind = "basis" if letter == "e" and subscript else "variable"
            self.tokens.append(Token(kind, letter, start, end, subscript))

    def _letters(self, match: re.Match[str]) -> list[str]:
        """xyz is x·y·z, and ie1 is i·e1; letters that lie far apart in the alphabet are a misspelt word."""
        word = match["word"]
        if len(word) == 1 or _name(word) in GREEK.values():
            return [_name(word)]
        rest = word.removeprefix("i")
        if rest == "pi":
            return ["i", "pi"]
        scalar_call = re.match(r" *\([0-9, ]*\)", self.text[match.end() : match.end() + 80])
        # A letter with a value may stand anywhere in the alphabet.
        rest = "".join(letter for letter in rest if letter not in self.defined) or "x"
        if word[0] != "\\" and is_product(rest) and (len(word) == 2 or not scalar_call):
            return list(word)
        if (function := FUNCTIONS.get(word.lstrip("\\").lower())) is not None:
            raise InputError(f"write {function.usage}")
        if word.lower() in ("nan", "inf", "infinity", "none", "null", "indeterminate"):
            raise InputError(f"{word} is not a finite number")
        close = difflib.get_close_matches(word.lstrip("\\").lower()[:40], FUNCTIONS, 1)
        hint = "a variable is one letter, as in x*y or a1*b2, and a parameter is named with --parameters"
        if self.text.startswith("(", match.end()):
            hint = "there is no such function"
        hint = f"did you mean {close[0]}?" if close else hint
        raise InputError(f"unknown name {shorten(word)!r}; {hint}")
