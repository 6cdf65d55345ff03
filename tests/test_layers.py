"""The layout shows the design: layers in order, no import cycle, and no use of another module's secrets.

The source is parsed, not run, so imports inside functions and under TYPE_CHECKING count too.
"""

import ast
import graphlib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
#: Each may import from itself and from those before it. A module belongs to the longest name that fits.
LAYERS = [
    "checker",
    *(
        f"certsolve.{name}"
        for name in (
            *("errors", "system", "algebra", "geometry", "spaces", "certificate", "reading"),
            *("solver.scaling", "solver.witness", "solver.models", "solver.families"),
            *("solver.symmetries", "solver.search", "solver"),
            *("paper", "analysis", "reports", "cli", "__main__"),
        )
    ),
]


def modules():
    paths = (
        path.relative_to(ROOT) for name in ("certsolve", "checker") for path in (ROOT / name).rglob("*.py")
    )
    return {
        ".".join(path.with_suffix("").parts).removesuffix(".__init__"): (ROOT / path).read_text(
            encoding="utf-8"
        )
        for path in paths
    }


def imports(source, known):
    """The module of each import from this project, and the name that is taken from it, if any."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names if alias.name in known)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            for alias in node.names if node.module in known else ():
                inner = f"{node.module}.{alias.name}"
                yield (inner, "") if inner in known else (node.module, alias.name)


def graph(sources):
    """The package's front page lists the public names, and lends nothing but its version."""
    return {
        name: {module for module, taken in imports(source, sources) if taken != "__version__"}
        for name, source in sources.items()
    }


def cycle(sources):
    try:
        graphlib.TopologicalSorter(graph(sources)).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return []


def layer(name):
    fitting = [layer for layer in LAYERS if f"{name}.".startswith(f"{layer}.")]
    return LAYERS.index(max(fitting, key=len)) if name != "certsolve" else len(LAYERS)


def upward_imports(sources):
    return [
        (name, used) for name, uses in graph(sources).items() for used in uses if layer(used) > layer(name)
    ]


def own_names(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield node.id if isinstance(node, ast.Name) else node.attr


def private_uses(sources):
    """Imports of a private name, and attributes whose private name only other modules define."""
    trees = {name: ast.parse(source) for name, source in sources.items()}
    owned = {name: set(own_names(tree)) for name, tree in trees.items()}
    # A named tuple's `_replace` is public.
    defined, found = set().union(*owned.values()) - {"_replace"}, []
    for name, tree in trees.items():
        attributes = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        used = {taken for _, taken in imports(sources[name], sources)} | (attributes & defined - owned[name])
        found += [(name, word) for word in sorted(used) if word.startswith("_") and not word.endswith("_")]
    return found


@pytest.mark.parametrize("faults", [cycle, upward_imports, private_uses])
def test_the_project(faults):
    assert faults(modules()) == []


@pytest.mark.parametrize(
    ("faults", "low", "high"),
    [
        (cycle, "def f():\n    from certsolve.cli import b", "import certsolve.system.a"),
        (upward_imports, "if TYPE_CHECKING:\n    from certsolve.cli.b import B", ""),
        (private_uses, "_x = 1", "from certsolve.system.a import _x"),
        (private_uses, "class A:\n    def _f(self): ...", "def g(a):\n    a._f()"),
    ],
)
def test_each_fault_is_seen(faults, low, high):
    assert faults({"certsolve.cli": "", "certsolve.system.a": low, "certsolve.cli.b": high})
