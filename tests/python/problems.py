"""Seeded problems of each kind whose step is a matrix, with their dense steppers."""
import numpy as np
from numpy.linalg import inv
from scipy.linalg import block_diag

import reference

PLAIN = ["backward-euler", "sdirk2-l", "radau-iia3"]


class Problem:
    """`options` describe it to pintbound, and `cycle` and `gram` to the reference."""

    def __init__(self, kind, seed, save, most_steps=40):
        self.random, self.save = np.random.default_rng([seed, len(kind)]), save
        draw = self.random.integers
        self.factors = [int(m) for m in draw(2, 4, draw(1, 4))]
        self.spans = [int(np.prod(self.factors[:k])) for k in range(len(self.factors) + 1)]
        self.steps = int(draw(max(self.spans[-1], 12), most_steps + 1))
        self.dt, self.gram, self.transfers = 0.02, None, None
        self.methods = [str(self.random.choice(PLAIN)) for _ in self.spans]
        self.source, steppers = getattr(self, kind)()
        self.cycle = reference.Cycle(
            steppers, self.steps, self.factors, [int(draw(0, 3)) for _ in self.factors],
            self.random.choice([1, 1, 1.2]), bool(draw(2)), self.transfers)
        paired = self.methods and self.methods[0] == "bdf2"
        self.timing = ["--steps", self.steps * (2 if paired else 1)]
        if self.methods:
            self.timing += ["--dt", self.dt, "--method", ",".join(self.methods)]
        self.options = [
            *self.source, *self.timing, "--coarsen", ",".join(map(str, self.factors)),
            "--relax", ",".join("F" + "CF" * k for k in self.cycle.sweeps),
            "--weight", self.cycle.weight, "--cycle", "F" if self.cycle.f_cycle else "V"]

    def decaying(self, n, imaginary=0):
        noise = self.random.normal(size=(2, n, n))
        matrix = 3 * noise[0] - np.diag(self.random.uniform(5, 30, n))
        matrix = matrix + 3j * noise[1] if imaginary else matrix
        return matrix - max(0, np.linalg.eigvals(matrix).real.max() + 1) * np.eye(n)

    def definite(self, n):
        root = self.random.normal(size=(n, n))
        return root @ root.T / n + np.eye(n)

    def stepped(self, matrices, explicit=None):
        return [reference.step(method, self.dt * span, matrix, explicit)
                for method, span, matrix in zip(self.methods, self.spans, matrices)]

    def whole(self):
        matrix = self.decaying(int(self.random.integers(2, 11)), self.random.integers(2))
        return ["--matrix", self.save("L", matrix)], self.stepped([matrix] * 4)

    def uncoupled(self):
        order = self.random.permutation(6)
        matrix = block_diag(*map(self.decaying, (3, 1, 2)))[order][:, order]
        return ["--matrix", self.save("L", matrix)], self.stepped([matrix] * 4)

    def mass(self):
        matrix, self.gram = self.decaying(4), self.definite(4)
        return (["--matrix", self.save("L", matrix), "--mass", self.save("M", self.gram)],
                self.stepped([inv(self.gram) @ matrix] * 4))

    def imex(self):
        matrix, explicit = self.decaying(4), self.random.normal(size=(4, 4))
        self.methods[:2] = map(str, self.random.choice(list(reference.PAIRS), 2))
        return (["--matrix", self.save("L", matrix), "--explicit", self.save("X", explicit)],
                self.stepped([matrix] * 4, explicit))

    def imex_modes(self):
        modes, explicit = -self.random.uniform(1, 40, 4), 3j * self.random.normal(size=4)
        self.methods[0] = "ars222"
        return (["--eigenvalues", self.save("L", modes), "--explicit", self.save("X", explicit)],
                self.stepped([np.diag(modes)] * 4, np.diag(explicit)))

    def bdf2(self):
        self.methods = ["bdf2", *(str(self.random.choice(["bdf2", "backward-euler"]))
                                  for _ in self.factors)]
        self.dt = 0.005
        model = self.random.integers(2)
        matrix = reference.laplacian(4, False) if model else self.decaying(3)
        return (["--model", "heat:n=4"] if model else ["--matrix", self.save("L", matrix)],
                [reference.pair_step(method, span, self.dt, matrix)
                 for method, span in zip(self.methods, self.spans)])

    def structure(self):
        stiffness, mass = 50 * self.definite(3), self.definite(3)
        source = ["--stiffness", self.save("K", stiffness), "--mass", self.save("M", mass)]
        if self.random.integers(2):
            damping = 0.5 * mass + 0.02 * stiffness
            source += ["--rayleigh", "0.5,0.02"]
        else:
            damping = self.definite(3)
            source += ["--damping-matrix", self.save("C", damping)]
        self.gram = block_diag(stiffness, mass)
        matrix = np.block([[0 * mass, np.eye(3)], [-inv(mass) @ np.hstack([stiffness, damping])]])
        steppers = self.stepped([matrix] * 4)
        for level in np.flatnonzero(self.random.integers(0, 2, len(steppers))):
            self.methods[level] = "newmark:0.3:0.6"
            steppers[level] = reference.newmark(0.3, 0.6, self.dt * self.spans[level], stiffness,
                                                mass, damping)
        return source, steppers

    def halved(self, n, periodic, dim, fields):
        """The Laplacian on each level, and --coarsen-space."""
        halvings = [2, *map(int, self.random.integers(1, 3, len(self.factors) - 1))]
        self.transfers, matrices = [], []
        for halving in [*halvings, 1]:
            line = reference.laplacian(n, periodic)
            matrices.append(line if dim == 1 else
                            np.kron(line, np.eye(n)) + np.kron(np.eye(n), line))
            self.transfers.append(None)
            if halving == 2 and n > 2:
                prolong = reference.interpolation(n, periodic)
                prolong = np.kron(np.eye(fields), np.kron(prolong, prolong if dim == 2 else 1))
                self.transfers[-1], n = (prolong, prolong.T / 2 ** dim), n // 2
        return matrices, ["--coarsen-space", ",".join(map(str, halvings))]

    def grid(self):
        n, periodic, dim = [(7, False, 1), (16, True, 1), (3, False, 2)][self.random.integers(3)]
        self.dt = 0.002
        matrices, halvings = self.halved(n, periodic, dim, 1)
        model = f"heat:n={n},dim={dim},bc={'periodic' if periodic else 'dirichlet'}"
        return ["--model", model, *halvings], self.stepped(matrices)

    def wave(self):
        matrices, halvings = self.halved(7, False, 1, 2)
        self.gram = block_diag(-matrices[0], np.eye(7))
        return ["--model", "wave:n=7", *halvings], self.stepped(
            [np.block([[0 * a, np.eye(len(a))], [a, 0 * a]]) for a in matrices])

    def galerkin(self):
        matrix, self.gram = self.decaying(7), self.definite(7)
        prolong = reference.interpolation(7, False)
        self.transfers = [(prolong, prolong.T / 2), None, None]
        coarse = inv(prolong.T @ self.gram @ prolong) @ prolong.T @ matrix @ prolong
        return (["--matrix", self.save("L", matrix), "--mass", self.save("M", self.gram),
                 "--prolong", self.save("P", prolong), "--restrict", self.save("R", prolong.T / 2)],
                self.stepped([inv(self.gram) @ matrix, coarse, coarse, coarse]))

    def rediscretised(self):
        matrices = [self.decaying(5), self.decaying(2)]
        prolong = reference.interpolation(5, False)
        self.transfers = [(prolong, prolong.T / 2), None, None]
        return (["--matrix", self.save("L", matrices[0]), "--coarse-matrix",
                 self.save("coarse", matrices[1]), "--prolong", self.save("P", prolong),
                 "--restrict", self.save("R", prolong.T / 2)],
                self.stepped([matrices[0], *[matrices[1]] * 3]))

    def steppers(self):
        steppers, self.methods = self.stepped([self.decaying(4)] * 4), None
        names = [self.save(f"step{level}", s) for level, s in enumerate(steppers)]
        return ["--stepper-matrix", ",".join(names)], steppers


KINDS = ["whole", "uncoupled", "mass", "imex", "imex_modes", "bdf2", "structure", "grid", "wave",
         "galerkin", "rediscretised", "steppers"]
