"""XBraid's and PyMGRIT's iteration on the user's own vectors, at every point in time."""
from functools import cache

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from reference import PAIRS, TABLEAUX


class Solver:
    """step(level, u, first, last) goes between two points of the finest level."""

    def __init__(self, step, initial, steps, factors, sweeps=1, weight=1, f_cycle=False,
                 transfers=(), gram=None):
        self.step, self.factors, self.sweeps, self.weight = step, factors, sweeps, weight
        self.f_cycle, self.gram = f_cycle, gram
        self.transfers = dict(enumerate(transfers))
        self.spans = np.cumprod([1, *factors])
        self.u = [[initial] + [0 * initial] * steps]

    def reach(self, level, i):
        span = self.spans[level]
        return self.step(level, self.u[level][i - 1], (i - 1) * span, i * span) + self.g[level][i]

    def f_sweep(self, level):
        for i in range(1, len(self.u[level])):
            if level == len(self.factors) or i % self.factors[level]:
                self.u[level][i] = self.reach(level, i)

    def c_points(self, level):
        return range(self.factors[level], len(self.u[level]), self.factors[level])

    def residuals(self, level):
        return [self.reach(level, i) - self.u[level][i] for i in self.c_points(level)]

    def move(self, level, which, u):
        return self.transfers[level][which] @ u if level in self.transfers else u

    def inject(self, level):
        kept = [self.move(level, 1, u) for u in self.u[level][::self.factors[level]]]
        self.u[level + 1:], self.g[level + 1:] = [list(kept)], [[0] * len(kept)]
        return kept

    def correct(self, level, kept):
        for j, i in enumerate(self.c_points(level), 1):
            change = self.move(level, 0, self.u[level + 1][j] - kept[j])
            self.u[level][i] = self.u[level][i] + change
        self.f_sweep(level)

    def visit(self, level, f_cycle):
        """Returns the residuals that it restricted."""
        self.f_sweep(level)
        if level == len(self.factors):
            return None
        for _ in range(self.sweeps):
            for i, r in zip(self.c_points(level), self.residuals(level)):
                self.u[level][i] = self.u[level][i] + self.weight * r
            self.f_sweep(level)
        residuals, kept = self.residuals(level), self.inject(level)
        for j, r in enumerate(residuals, 1):
            self.g[level + 1][j] = self.move(level, 1, r) + kept[j] - self.reach(level + 1, j)
        self.visit(level + 1, f_cycle)
        self.correct(level, kept)
        if f_cycle and level:
            self.visit(level, False)
        return residuals

    def start(self, level, cycles):
        if level == len(self.factors):
            return self.f_sweep(level)
        kept = self.inject(level)
        self.start(level + 1, cycles)
        self.correct(level, kept)
        if cycles and level:
            self.visit(level, False)

    def norm(self, residuals):
        return np.sqrt(sum(np.vdot(r, r if self.gram is None else self.gram @ r).real
                           for r in residuals))

    def log(self, lines, solver="xbraid", skip=True, guess=None):
        """`guess` gives the vector at a point."""
        self.g = [[0] * len(self.u[0])]
        if guess:
            self.u[0][1:] = map(guess, range(1, len(self.u[0])))
        if skip:
            self.start(0, self.f_cycle or solver == "pymgrit")
        log = [None] * (skip and solver == "xbraid")
        while len(log) < lines:
            restricted = self.visit(0, self.f_cycle)
            log.append(self.norm(restricted if solver == "xbraid" else self.residuals(0)))
        return log


def runge_kutta(method, mass, implicit, explicit=None):
    """A function of u, h and f for M u' = (implicit + explicit)u + f, by all stages at once."""
    explicit = 0 * implicit if explicit is None else explicit
    a, b, other_a, other_b = map(np.array, PAIRS.get(method) or 2 * TABLEAUX[method])
    assert (a[-1] == b).all() and (other_a[-1] == other_b).all()
    factors = cache(lambda h: splu(sparse.csc_matrix(
        sparse.kron(np.eye(len(b)), mass) - h * sparse.kron(a, implicit)
        - h * sparse.kron(other_a, explicit))))

    def step(u, h, f=0):
        known = np.ravel([mass @ u + h * node * f for node in a.sum(1)])
        solve = factors(h).solve
        real = np.iscomplexobj(known) and not np.iscomplexobj(implicit)
        return (solve(known.real) + 1j * solve(known.imag) if real else solve(known))[-len(u):]
    return step


def propagator(step, n, steps, factors, dtype=float, **more):
    """What one iteration does to the errors at the C-points. The first point is an unknown too, so
    steps that give zero are put before it."""
    m, lead, columns = factors[0], np.prod(factors), []

    def later(level, u, first, last):
        return step(level, u, first - lead, last - lead) if first >= lead else 0 * u
    for unit in np.eye(n * (steps // m + 1), dtype=dtype):
        errors = np.zeros((lead + steps + 1, n), dtype)
        errors[lead::m] = unit.reshape(-1, n)
        solver = Solver(later, errors[0], lead + steps, factors, **more)
        solver.log(1, skip=False, guess=errors.__getitem__)
        columns.append(np.ravel(solver.u[0][lead::m]))
    return np.transpose(columns)
