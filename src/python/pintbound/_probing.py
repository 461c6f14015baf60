"""The matrix of a linear function, from few calls."""
from typing import Any, Callable, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

Linear = Callable[[NDArray[Any]], NDArray[Any]]
MOST_DENSE = 2000
COLOURS = 3, 4, 5, 7, 8, 11, 13, 16, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 61, 71, 89, 101


class Entries(NamedTuple):
    """As much of a sparse matrix as the library needs."""
    row: NDArray[Any]
    col: NDArray[Any]
    data: NDArray[Any]
    shape: tuple[int, int]

    @property
    def ndim(self) -> int:
        return 2

    def tocoo(self) -> "Entries":
        return self

    def times(self, v: NDArray[Any]) -> NDArray[Any]:
        image = np.zeros(self.shape[0], np.result_type(self.data, v))
        np.add.at(image, self.row, self.data * v[self.col])
        return image


def by_colours(apply: Linear, size: int, dtype: Any, colours: int,
               noise: float) -> Optional[Entries]:
    """Columns that are a multiple of `colours` apart share a call (Curtis, Powell and Reid 1974).
    A second call, weighted by their numbers, says which of them a row has."""
    parts = []
    for colour in range(colours):
        columns = np.arange(colour, size, colours)
        probe = np.zeros(size, dtype)
        probe[columns] = 1
        image = apply(probe.copy())
        rows = np.flatnonzero(abs(image) > 1e-3 * noise * abs(image).max())
        which = np.zeros(rows.size)
        if columns.size > 1:
            probe[columns] = np.arange(columns.size) / columns.size
            which = (apply(probe)[rows] / image[rows]).real * columns.size
        if not np.all((abs(which - np.rint(which)) < 1e-3) & (abs(2 * which + 1 - columns.size)
                                                              < columns.size)):
            return None
        parts.append((rows, columns[np.rint(which).astype(int)], image[rows]))
    row, column, values = map(np.concatenate, zip(*parts))
    return Entries(row, column, values, (image.size, size))


def matrix_of(apply: Linear, size: int, dtype: Any, noise: float = 1e-12) -> Optional[Entries]:
    """None if the function is not linear to a relative `noise`, or is large and not sparse."""
    probe = np.random.default_rng(0).uniform(-1, 1, size).astype(dtype)
    image = apply(probe.copy())
    for colours in [c for c in COLOURS if 8 * c < size] + [size] * (size <= MOST_DENSE):
        found = by_colours(apply, size, dtype, colours, noise)
        if found and abs(found.times(probe) - image).max() <= 10 * noise * abs(image).max():
            return found
    return None
