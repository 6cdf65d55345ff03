"""Numerical maximisation of entropies over a convex hull. Nothing here is trusted: see `functionals`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
_ROUNDS, _STEPS, _NEWCOMERS = 60, 80, 12


@dataclass(frozen=True)
class Optimum:
    """A `point`, as the combination `shares` of the vertices `chosen`, and the θ for which it is best."""

    chosen: list[int]
    shares: Floats
    point: Floats
    theta: Floats


class Entropies:
    """The hull of vertices that consist of one probability distribution per block."""

    def __init__(self, vertices: Floats, blocks: Sequence[int]) -> None:
        #: Coordinates that vanish on the whole hull are left out of `vertices` and of every point.
        self.support = np.flatnonzero(vertices.max(axis=0) > 0)
        self.vertices = vertices[:, self.support]
        self.block_of = np.repeat(np.arange(len(blocks)), blocks)[self.support]

    def of(self, point: Floats) -> Floats:
        """The entropy of each block, in nats."""
        return np.bincount(self.block_of, -point * np.log(point)).astype(float)

    def maximise(self, thetas: Floats, tolerance: float, hints: Sequence[int] = ()) -> Optimum:
        """max over p of the least Σ θ_i H(p_i) among the rows θ.

        The hull of a few vertices is searched, and those that the gradient prefers are added to them.
        """
        # These keep every coordinate positive, where the entropy is smooth.
        chosen = sorted({*self.vertices.argmax(axis=0).tolist(), *hints})
        for _ in range(_ROUNDS):
            optimum = self._interior_point(chosen, thetas, tolerance)
            gradient = -optimum.theta[self.block_of] * np.log(optimum.point)
            gains = self.vertices @ gradient - optimum.point @ gradient
            gains[chosen] = 0
            newcomers = [i for i in np.argsort(-gains)[:_NEWCOMERS].tolist() if gains[i] > tolerance]
            if not newcomers:
                break
            chosen = chosen + newcomers
        return optimum

    def _interior_point(self, chosen: list[int], thetas: Floats, tolerance: float) -> Optimum:
        """Primal-dual Newton steps toward the saddle point of Σ η_r θ_ri H(p_i), p = Σ λ_v v.

        λ and η are probability vectors. They stand one after the other in `x`, and their slacks in `s`.
        """
        vertices, weights = self.vertices[chosen], thetas[:, self.block_of]
        m, n = len(chosen), len(chosen) + len(thetas)
        x = np.concatenate([np.full(m, 1 / m), np.full(n - m, 1 / (n - m))])
        s, levels = np.ones(n), np.zeros(2)
        system = np.zeros((n + 2, n + 2))
        system[:m, n] = system[n, :m] = system[m:n, n + 1] = system[n + 1, m:n] = 1
        best, least, length = x, np.inf, 0.0
        for _ in range(_STEPS):
            point = x[:m] @ vertices
            # Cross-entropies. They differ from the derivatives by constants, which the levels absorb.
            cross = vertices @ (-weights * np.log(point)).T
            values, gains = x[:m] @ cross, cross @ x[m:]
            if (gap := gains.max() - values.min()) < least:
                best, least = x, gap
            if gap <= tolerance or x @ s < tolerance / 100:
                break
            target = max(0.02, (1 - length) ** 2 / 2) * (x @ s) / n
            system[:m, :m] = (vertices * (x[m:] @ weights / point)) @ vertices.T
            system[:m, m:n], system[m:n, :m], system[m:n, m:n] = -cross, cross.T, 0
            system[range(n), range(n)] += s / x
            residual = np.concatenate([gains - levels[0], -values - levels[1]]) + target / x
            try:
                step = np.linalg.solve(system, np.append(residual, [1 - x[:m].sum(), 1 - x[m:].sum()]))
            except np.linalg.LinAlgError:
                break
            dx, ds = step[:n], target / x - s - s / x * step[:n]
            length = 0.98 / max(0.98, (-dx / x).max(), (-ds / s).max())
            x, s, levels = x + length * dx, s + length * ds, levels + length * step[n:]
        shares = best[:m] / best[:m].sum()
        return Optimum(chosen, shares, shares @ vertices, best[m:] @ thetas / best[m:].sum())
