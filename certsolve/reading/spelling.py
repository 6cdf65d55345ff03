"""Blanking what carries no meaning: comments, titles, LaTeX layout. Every character keeps its place."""

import itertools
import re

from certsolve.errors import InputError

#: An unsigned number as programs print it.
DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"

#: An entry of a row as MATLAB separates them: "1 -1" has two, and "1 - 1i" one.
CELL = re.compile(r"(?:(?<=\S)[ \t]++[-+*/][ \t]+|[^\s,;])+")

_COMMENT = re.compile(
    r"""("[^"\n]*"|'[^'\n]*')|\#.*|\(\*(?!\))[\s\S]*?(?:\*\)|\Z)|^[ \t]*(?:%|//|```|-- +[A-Za-z]{3}).*"""
    r"|(?<=[ \t])%(?![ \t]*[0-9(]).*",
    re.MULTILINE,
)
_SPREADSHEET_ERROR = re.compile(
    r"(?m)(?:^|[,;|\t])[ \t]*+(#(?:N/A|NV|NAME\?|DIV/0!|[A-Z]{3,8}!))(?=[ \t]*(?:[-,;|0-9#]|$))"
)
_LAYOUT = re.compile(
    r"\\\\|\\[,;:! ()\[\]]|[$&~]|\\(?:left|right)\."
    r"|\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|nonumber|notag|rm|bf)(?![a-z])"
    r"|(?m:^i[0-9]+ :)|\\(?:label|tag\*?)\{[^{}]*\}"
    r"|\\(?:begin|end)\{(?:equation|eqnarray|displaymath|align(?:ed)?|gather(?:ed)?|split|multline)\*?\}"
    r"|\b(?:np|numpy)\.(?:str_|(?:int|float|complex)[0-9]+)(?=\()"
    r"|\b(?:np|numpy|sympy|sp|math|cmath|torch)\.(?=[A-Za-z])"
    # The name of an argument goes, but its value stays. Mathematica's last rule says that the rest is 0.
    r"|,\s*dtype\s*=\s*[\w.]+|\b(?:dims|shape)\s*=(?=\s*[(\[][0-9, ]*[)\]]\s*\))"
    r"|,\s*\{_[_, ]*\}\s*->\s*0\s*(?=\})"
)
_FONT = re.compile(
    r"\\(?:math(?:rm|bf|sf|it|cal)|text(?:rm)?|operatorname|vec|hat|bm|boldsymbol)\s*(?:\{\s*([A-Za-z]+)\s*\}|\s([A-Za-z]))"
)
# A letter that is marked in some places and plain in others is two letters. The bold x of f(x) stands for
# all the plain ones, so a font counts only before an index.
_MARKS = {
    "a hat": (re.compile(r"\\hat\s*\{?\s*([A-Za-z])\b"), ""),
    "a vector's font": (re.compile(r"\\(?:mathbf|vec|bm|boldsymbol)\s*\{?\s*([A-Za-df-z])\s*\}?_"), "_"),
}
_SUBSCRIPT_CALL = re.compile(r"Subscript\[ *([A-Za-z]) *,([0-9, ]+)\]")
_CELLS = re.compile(r"[0-9][ \t$]*(&)[ \t$]*(?=[\w|]|\\(?:ket|[dts]?frac|sqrt))")
_MATRIX = re.compile(r"(\\begin\{([pb](?:small)?matrix)\})((?:(?!\\begin)[\s\S])*?)(\\end\{\2\})")
# What no title holds: a bracket, a ket, an operator, a basis vector or a call.
_CONTENT = re.compile(r"[\[\]{}⟩>⊗∧⊕⊠=+*^\\]|\be_?[0-9₀-₉]|[A-Za-z]\(\s*[0-9]|[A-Za-z][0-9]+[A-Za-z]")


def blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def refuse_spreadsheet_errors(text: str, origin: str = "") -> None:
    """A cell with #REF! or the like would pass for a comment."""
    if match := _SPREADSHEET_ERROR.search(text):
        line = text.count("\n", 0, match.start()) + 1
        place = f"{origin}, line {line}" if origin else f"line {line}"
        raise InputError(f"{place}: {match[1]} is a spreadsheet's error, not a number")


def without_comments(text: str) -> str:
    # A comment that never ends stays, and is then reported as an open bracket.
    return _COMMENT.sub(
        lambda m: m[0] if m[1] or (m[0].startswith("(*") and not m[0].endswith("*)")) else blank(m[0]), text
    )


def _as_list(matrix: re.Match[str]) -> str:
    """A LaTeX matrix as a nested list, or a flat one if it is one row or column."""
    begin, _, body, end = matrix.groups()
    if re.search("[0-9],[0-9]", re.sub(r"\([^()]*\)", "", body)):
        raise InputError("a cell of the matrix holds a comma: write 1/2 or 0.5, not 0,5")
    body = re.sub(r"\\\\(?=\s*\Z)", "  ", body)
    depth = 2 if "&" in body and "\\\\" in body else 1
    body = body.replace("&", ",").replace("\\\\", "][" if depth == 2 else ", ")
    return ("[" * depth).ljust(len(begin)) + body + ("]" * depth).rjust(len(end))


def without_layout(text: str) -> str:
    text = _MATRIX.sub(_as_list, text)
    for mark, (pattern, index) in _MARKS.items():
        for letter in sorted(set(pattern.findall(text))):
            if letter + index in re.sub(r"\\[A-Za-z]+", " ", pattern.sub(" ", text)):
                raise InputError(f"{letter} appears with {mark} and without one: use two letters")
    text = _SUBSCRIPT_CALL.sub(lambda m: f"{m[1]}({m[2].strip()})".rjust(len(m[0])), text)
    text = _FONT.sub(lambda m: blank(m[0][: -len(m[1] or m[2])]) + (m[1] or m[2]), text)
    # An & between two cells of a table stays, lest the number of a row become a coefficient.
    cells = {match.start(1) for match in _CELLS.finditer(text)}
    return _LAYOUT.sub(lambda m: m[0] if m.start() in cells else blank(m[0]), text)


def is_product(word: str) -> bool:
    """Whether letters are variables side by side, as in xyz: they are neighbours in the alphabet."""
    return len(word) <= 8 and ord(max(word)) - ord(min(word)) < 6


def without_titles(text: str) -> tuple[str, list[str]]:
    """Blank the lines of prose that stand above an expression, and return them too."""
    titles, start = [], 0
    for line, following in itertools.pairwise(re.finditer(r"\S.*", text)):
        words = set(re.findall(r"[^\W\d_]{3,}", line[0])) - {"sqrt", "exp", "cos", "sin"}
        continued = line[0].rstrip().endswith(("-", "/", "(")) or following[0][0] in "+*/^)"
        if _CONTENT.search(line[0]) or all(map(is_product, words)) or continued:
            break
        titles.append(line[0].strip())
        start = line.end()
    return blank(text[:start]) + text[start:], titles
