"""The basis of a space as a table, for those who type a vector in it."""

import itertools
from fractions import Fraction

from certsolve.algebra.field import to_fraction
from certsolve.algebra.rationals import point_text, split, to_text
from certsolve.spaces.fock import fock_states
from certsolve.spaces.model import Model, is_ours
from certsolve.spaces.notation import legend
from certsolve.spaces.space import Slot, Space
from certsolve.spaces.tensor import make_tensor
from certsolve.spaces.weights import weights_of
from certsolve.spaces.words import root_action
from certsolve.system.text import in_columns


def basis_lines(space: Space, raising: bool = False) -> list[str]:
    """One line for each basis vector, after a heading. With `raising`, its images under the e_i too."""
    weights = weights_of(space).matrix.tolist()
    columns = {
        "vector": [str(make_tensor(space, {coordinate: 1})) for coordinate in space.coordinates],
        "weight": [point_text([*map(Fraction, weight)], space.blocks) for weight in weights],
        "squared norm": [*map(to_text, space.squared_norms)],
        "state": _states(space),
        "raised": _images(space) if raising else [],
    }
    table = [[title, *cells] for title, cells in columns.items() if any(cells)]
    rows = in_columns([*zip(*table, strict=True)])
    note = "The basis is orthogonal. " + " ".join(legend(space)) * space.has_models
    return [f"{space}, of dimension {space.dimension}", note.strip(), "", *rows]


def _states(space: Space) -> list[str]:
    labels = {slot: _labels(space, slot) for slot in itertools.chain(*space.summands)}
    states = []
    for summand, index in space.coordinates:
        slots = space.summands[summand]
        parts = zip(slots, split(index, [slot.degree for slot in slots]), strict=True)
        states.append(" ".join(labels[slot][i] for slot, part in parts for i in part if labels[slot]))
    return states


def _labels(space: Space, slot: Slot) -> list[str]:
    """Occupation numbers for a spinor, and tableaux for a Schur module."""
    factor, model = space.group[slot.factor], space.model(slot)
    if model and factor.type == "GL" and space.functor(slot) and not slot.dual and model.highest[-1] >= 0:
        return _tableaux(model) if any(model.highest) and is_ours(factor.roots, model) else []
    return [f"|{''.join(map(str, state))}>" for state in fock_states(space, slot)]


def _tableaux(model: Model) -> list[str]:
    """A vector that e_i is the first to raise has the weight's beginnings as the first i rows of its pattern.

    The later rows are those of any vector in its image.
    """
    first = {
        column: (i, row) for i, entries in [*enumerate(model.raising)][::-1] for row, column, _ in entries
    }
    patterns: list[list[list[int]]] = []
    for v, weight in enumerate(model.weights):
        rows = [[int(x) for x in weight[: k + 1]] for k in range(len(weight))]
        if v in first:
            i, raised = first[v]
            rows[i + 1 :] = patterns[raised][i + 1 :]
        patterns.append(rows)
    return [*map(_tableau, patterns)]


def _tableau(pattern: list[list[int]]) -> str:
    """Row k of a Gelfand-Tsetlin pattern is the shape of the entries up to k."""
    rows: list[list[str]] = [[] for _ in pattern]
    for entry, shape in enumerate(pattern, 1):
        for row, length in zip(rows, shape, strict=False):
            row += [str(entry)] * (length - len(row))
    return "/".join(("," * (len(pattern) > 9)).join(row) for row in rows if row)


def _images(space: Space) -> list[str]:
    action, images = root_action(space), [list[str]() for _ in space.coordinates]
    numbers = iter(action.positive)
    for k, factor in enumerate(space.group):
        for a, root in zip(
            itertools.islice(numbers, len(factor.roots.positive)), factor.roots.positive, strict=True
        ):
            if sum(root) > 1:
                continue
            name = f"E{k + 1}_{root.index(1) + 1}" if len(space.group) > 1 else f"E{root.index(1) + 1}"
            terms = sorted((column, row, x) for (row, column), x in action.operators[a].items())
            for column, group in itertools.groupby(terms, lambda term: term[0]):
                image = make_tensor(space, {space.coordinates[row]: to_fraction(x) for _, row, x in group})
                images[column].append(f"{name}: {image}")
    return ["; ".join(parts) for parts in images]
