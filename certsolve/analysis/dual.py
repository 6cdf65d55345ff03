"""The largest entropies within inequalities, with a bound by Lagrange's duality.

For multipliers λ ≥ 0 let (y, c) = Σ λ·(normal, offset). Where the inequalities hold,
Σ θ_i H(p_i) ≤ Σ θ_i H(p_i) + ⟨y, p⟩ + c ≤ c + Σ θ_i log Σ_j exp(y_ij / θ_i), by Gibbs' inequality.
Floating point proposes λ, and ball arithmetic evaluates the bound.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb, ctx, fmpq_mat

from certsolve.algebra.field import to_fmpq
from certsolve.algebra.rationals import Point, split
from certsolve.analysis.entropy import Floats
from certsolve.analysis.functionals import BITS, below

_STEPS = 120
_TOLERANCE = 1e-13


@dataclass(frozen=True)
class Saddle:
    """Near the optimum: the `point`, the θ for which it is best, and each row's slack and multiplier."""

    point: Floats
    theta: Floats
    slacks: Floats
    multipliers: Floats


def least_entropy(point: Floats, thetas: Floats, blocks: Sequence[int]) -> float:
    """The least Σ θ_i H(p_i) among the rows θ, in nats."""
    return float((thetas @ _entropies(point, blocks)).min())


def _entropies(point: Floats, blocks: Sequence[int]) -> Floats:
    terms = -point * np.log(np.where(point > 0, point, 1))
    return np.bincount(np.repeat(np.arange(len(blocks)), blocks), terms).astype(float)


def saddle(rows: Floats, thetas: Floats, blocks: Sequence[int]) -> Saddle:
    """Maximise `least_entropy` over distributions with rows·(p, 1) ≥ 0, by primal-dual Newton steps.

    The variables are p and a level t below all weighted entropies; the constraints have slacks s and
    multipliers z. Only p > 0 holds from the start.
    """
    size, count, block_of = sum(blocks), len(thetas), np.repeat(np.arange(len(blocks)), blocks)
    linear = np.vstack([rows, np.eye(size, size + 1)])
    sums = np.pad(np.eye(len(blocks))[block_of].T, ((0, 0), (0, 1)))
    x = np.append(1 / np.array(blocks)[block_of], -1)
    s = np.concatenate([np.ones(count + len(rows)), x[:size]])
    z, length, least = 0.1 / s, 0.0, np.inf
    for _ in range(_STEPS):
        p, total = x[:size], z[:count].sum()
        values = np.append(thetas @ _entropies(p, blocks) - x[size], linear @ np.append(p, 1))
        jacobian = np.zeros((len(s), size + 1))
        jacobian[:count, :size], jacobian[:count, size] = -thetas[:, block_of] * np.log(p), -1
        jacobian[count:, :size] = linear[:, :size]
        theta, multipliers = z[:count] @ thetas / total, z[count:-size] / total
        gap = _bound(multipliers @ rows, theta, blocks) - least_entropy(p, thetas, blocks)
        if (error := max(abs(gap), -values[count:].min())) < least or least == np.inf:
            best, least = Saddle(p, theta, values[count:-size], multipliers), error
        if least < _TOLERANCE or s @ z < _TOLERANCE / 100:
            break
        target = max(0.05, (1 - length) ** 2 / 2) * (s @ z) / len(s)
        hessian = (jacobian.T * (z / s)) @ jacobian + np.diag(np.append(total * theta[block_of] / p, 0))
        gradient = np.eye(size + 1)[size] + jacobian.T @ (target / s - z / s * (values - s))
        try:
            dx = np.linalg.solve(
                np.block([[hessian, sums.T], [sums, np.zeros((len(sums), len(sums)))]]),
                np.append(gradient, 1 - sums @ x),
            )[: size + 1]
        except np.linalg.LinAlgError:
            break
        ds = jacobian @ dx + values - s
        dz = target / s - z - z / s * ds
        length = 0.95 / max(0.95, (-ds / s).max(), (-dz / z).max(), (-dx[:size] / p).max())
        x, s, z = x + length * dx, s + length * ds, z + length * dz
    return best


def _bound(row: Floats, theta: Floats, blocks: Sequence[int]) -> float:
    total = float(row[-1])
    for weight, y in zip(theta, np.split(row[:-1], np.cumsum(blocks)[:-1]), strict=True):
        total += y.max() + (weight * np.log(np.exp((y - y.max()) / weight).sum()) if weight else 0)
    return total


def upper_bound(rows: Sequence[Point], multipliers: Floats, theta: Point, blocks: Sequence[int]) -> Fraction:
    """A number above F_θ, if the rows hold on the polytope and θ is a probability vector."""
    shares = fmpq_mat(1, len(rows), [to_fmpq(Fraction(max(float(u), 0))) for u in multipliers])
    matrix = fmpq_mat(len(rows), sum(blocks) + 1, [to_fmpq(x) for row in rows for x in row])
    *normal, offset = (shares * matrix).entries()
    with ctx.workprec(2 * BITS):
        total = arb(offset)
        for weight, y in zip(map(to_fmpq, theta), split(normal, blocks), strict=True):
            total += (top := max(y))
            if weight:
                # An exponent raised to -BITS keeps the bound, and spares Arb the extreme ones.
                total += arb(sum(arb(max((x - top) / weight, -BITS)).exp() for x in y)).log() * weight
        return -below(-total.exp())
