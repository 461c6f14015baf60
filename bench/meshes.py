"""Linear elements on the unit square, with n by n inner nodes."""
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse


class Mesh:
    """Triangles between nodes that are moved a little, so that no stencil repeats."""

    def __init__(self, n: int) -> None:
        line = np.linspace(0, 1, n + 2)
        points = np.stack(np.meshgrid(line, line), -1).reshape(-1, 2)
        self.inner = np.flatnonzero(((points > 0) & (points < 1)).all(1))
        points[self.inner] += np.random.default_rng(0).uniform(-0.15, 0.15, (n * n, 2)) / (n + 1)
        corner = np.arange((n + 2)**2).reshape(n + 2, -1)[:-1, :-1].reshape(-1, 1)
        self.nodes = np.vstack([corner + [0, 1, n + 3], corner + [0, n + 3, n + 2]])
        edges = np.roll(points[self.nodes], -2, 1) - np.roll(points[self.nodes], -1, 1)
        self.area = (edges[:, 0, 0] * edges[:, 1, 1] - edges[:, 0, 1] * edges[:, 1, 0]) / 2
        self.gradient = edges[..., ::-1] * [-1, 1] / (2 * self.area[:, None, None])
        self.centre = points[self.nodes].mean(1)
        self.x, self.y = points[self.inner].T
        self.width = 1 / (n + 1)

    def assemble(self, local: Any) -> Any:
        """From the mean over each triangle of its 3 by 3 products."""
        rows, columns = np.repeat(self.nodes, 3, 1).ravel(), np.tile(self.nodes, 3).ravel()
        whole = sparse.csr_matrix(((self.area[:, None, None] * local).ravel(), (rows, columns)))
        return whole[self.inner][:, self.inner]

    def mass(self) -> Any:
        return self.assemble((1 + np.eye(3)) / 12)

    def derivatives(self, test: int, trial: int, weight: Any = 1.0) -> Any:
        return self.assemble(np.reshape(weight, (-1, 1, 1)) * self.gradient[:, :, None, test]
                             * self.gradient[:, None, :, trial])

    def diffusion(self, weight: Any = 1.0) -> Any:
        return self.derivatives(0, 0, weight) + self.derivatives(1, 1, weight)

    def bump(self, x: float = 0.3, y: float = 0.4) -> Any:
        return np.exp(-60 * ((self.x - x)**2 + (self.y - y)**2))


class Problem(NamedTuple):
    stiffness: Any
    mass: Any
    initial: Any


def heat(n: int) -> Problem:
    """The conductivity jumps by 1000."""
    mesh = Mesh(n)
    inside = abs(mesh.centre - 0.6).max(1) < 0.2
    return Problem(mesh.diffusion(np.where(inside, 10, 0.01)), mesh.mass(), mesh.bump())


def supg(n: int, viscosity: float = 2e-3) -> Problem:
    """A swirl, with streamline upwinding in the mass too (Brooks and Hughes 1982)."""
    mesh = Mesh(n)
    wind = 2 * (mesh.centre - 0.5)[:, ::-1] * [-1, 1]
    along = np.einsum("tik,tk->ti", mesh.gradient, wind)
    tau = 1 / np.hypot(2 * np.hypot(*wind.T) / mesh.width, 12 * viscosity / mesh.width**2)
    upwind = (tau[:, None] * along)[:, :, None]
    return Problem(mesh.diffusion(viscosity) + mesh.assemble((1 / 3 + upwind) * along[:, None, :]),
                   mesh.mass() + mesh.assemble(upwind * np.ones(3) / 3), mesh.bump())


def elasticity(n: int) -> Problem:
    """Plane strain, clamped all round; the initial value is a displacement."""
    mesh = Mesh(n)
    d = [[mesh.derivatives(i, j) for j in range(2)] for i in range(2)]
    stiffness = sparse.bmat([[3 * d[0][0] + d[1][1], d[0][1] + d[1][0]],
                             [d[0][1] + d[1][0], d[0][0] + 3 * d[1][1]]], "csr") / 4
    shape = np.sin(np.pi * mesh.x) * np.sin(np.pi * mesh.y) * mesh.bump()
    return Problem(stiffness, sparse.block_diag([mesh.mass()] * 2, "csr"),
                   np.append(shape, 0 * shape))
