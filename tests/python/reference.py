"""MGRIT's propagator as a dense matrix, straight from its definition."""
import numpy as np
from numpy.linalg import inv, matrix_power, norm

ROOT_HALF = np.sqrt(0.5)
GAMMA = 1 - ROOT_HALF
DELTA = 1 - 1 / (2 * GAMMA)
TABLEAUX = {
    "backward-euler": ([[1]], [1]),
    "forward-euler": ([[0]], [1]),
    "trapezoidal": ([[0, 0], [0.5, 0.5]], [0.5, 0.5]),
    "sdirk2-l": ([[GAMMA, 0], [1 - GAMMA, GAMMA]], [1 - GAMMA, GAMMA]),
    "radau-iia3": ([[5 / 12, -1 / 12], [0.75, 0.25]], [0.75, 0.25]),
}
PAIRS = {
    "imex-euler": ([[0, 0], [0, 1]], [0, 1], [[0, 0], [1, 0]], [1, 0]),
    "ars222": ([[0, 0, 0], [0, GAMMA, 0], [0, 1 - GAMMA, GAMMA]], [0, 1 - GAMMA, GAMMA],
               [[0, 0, 0], [GAMMA, 0, 0], [DELTA, 1 - DELTA, 0]], [DELTA, 1 - DELTA, 0]),
}


def step(method, h, matrix, explicit=None):
    """One step of u' = (matrix + explicit)u."""
    explicit = 0 * matrix if explicit is None else explicit
    a, b, other_a, other_b = PAIRS.get(method) or 2 * TABLEAUX[method]
    one = np.eye(len(matrix))
    system = np.eye(len(b) * len(one)) - h * (np.kron(a, matrix) + np.kron(other_a, explicit))
    stages = np.linalg.solve(system, np.vstack([one] * len(b)))
    return one + h * (np.kron([b], matrix) + np.kron([other_b], explicit)) @ stages


def newmark(beta, gamma, h, stiffness, mass, damping):
    n = len(mass)
    force = -np.hstack([stiffness, damping])
    u, v = np.eye(2 * n)[:n], np.eye(2 * n)[n:]
    now = inv(mass) @ force
    guess = np.vstack([u + h * v + h * h * (0.5 - beta) * now, v + h * (1 - gamma) * now])
    then = inv(mass + gamma * h * damping + beta * h * h * stiffness) @ force @ guess
    return guess + np.vstack([beta * h * h * then, gamma * h * then])


def pair_step(method, span, dt, matrix):
    n = len(matrix)
    values, times = [np.eye(2 * n)[:n], np.eye(2 * n)[n:]], [0, dt, 2 * span * dt]
    times.append(times[2] + dt)
    for k in range(2):
        if method == "bdf2":
            slopes = inv(np.vander(np.array(times[k:k + 3]) - times[k + 2]))[1]
            known = slopes[0] * values[-2] + slopes[1] * values[-1]
            values.append(np.linalg.solve(matrix - slopes[2] * np.eye(n), known))
        else:
            values.append(step(method, times[k + 2] - times[k + 1], matrix) @ values[-1])
    return np.vstack(values[2:])


def interpolation(n, periodic):
    coarse = n // 2
    prolong = np.zeros((n, coarse))
    for j in range(coarse):
        middle = 2 * j + (not periodic)
        for offset, weight in ((-1, 0.5), (0, 1), (1, 0.5)):
            prolong[(middle + offset) % n, j] += weight
    return prolong


def laplacian(n, periodic):
    shift = np.roll(np.eye(n), 1, 0) if periodic else np.eye(n, k=-1)
    return (shift + shift.T - 2 * np.eye(n)) * (n + (not periodic)) ** 2


class Cycle:
    def __init__(self, steppers, steps, factors, sweeps, weight=1, f_cycle=False, transfers=None):
        self.steppers, self.factors, self.sweeps = steppers, factors, sweeps
        self.weight, self.f_cycle = weight, f_cycle
        self.transfers = transfers or [None] * len(factors)
        self.points = [steps // int(np.prod(factors[:k])) + 1 for k in range(len(steppers))]

    def bidiagonal(self, points, block):
        return np.eye(points * len(block)) - np.kron(np.eye(points, k=-1), block)

    def schur(self, level=0):
        power = matrix_power(self.steppers[level], self.factors[level])
        return self.bidiagonal(self.points[level + 1], power)

    def spread(self, level=0):
        m, stepper = self.factors[level], self.steppers[level]
        column = np.vstack([matrix_power(stepper, k) for k in range(m)])
        return np.kron(np.eye(self.points[level + 1]), column)[:self.points[level] * len(stepper)]

    def relaxation(self, level=0):
        s = self.schur(level)
        weight = self.weight[level] if np.ndim(self.weight) else self.weight
        return matrix_power(np.eye(len(s)) - weight * s, self.sweeps[level])

    def correction(self, level, f_cycle):
        s, points = self.schur(level), self.points[level + 1]
        solve = inv(self.bidiagonal(points, self.steppers[level + 1]))
        if level + 2 < len(self.steppers):
            left = self.visit(level + 1, False)
            solve = solve - (left @ self.visit(level + 1, True) if f_cycle else left) @ solve
        if self.transfers[level] is not None:
            prolong, restrict = (np.kron(np.eye(points), t) for t in self.transfers[level])
            solve = prolong @ solve @ restrict
        return np.eye(len(s)) - solve @ s

    def visit(self, level, f_cycle):
        inject = np.kron(np.eye(self.points[level])[::self.factors[level]],
                         np.eye(len(self.steppers[level])))
        return (self.spread(level) @ self.correction(level, f_cycle) @ self.relaxation(level)
                @ inject)

    def figures(self, gram=None):
        """In the norm with this Gram matrix."""
        n = len(self.steppers[0])
        root = np.eye(n) if gram is None else np.linalg.cholesky(gram).conj().T

        def size(a):
            return norm(np.kron(np.eye(len(a) // n), root) @ a
                        @ np.kron(np.eye(a.shape[1] // n), inv(root)), 2)

        e, s = self.correction(0, self.f_cycle) @ self.relaxation(), self.schur()
        return {"exact": size(e), "residual": size(s @ e @ inv(s)),
                "all_points": size(self.spread() @ e), "power_2": size(e @ e)}
