"""Rows that may be Dirichlet rows, and may be real unknowns."""
import numpy as np
import pytest
import scipy.linalg as linalg

import pintbound as pb
from test_scales import RUN, assert_right, rod, truth

K, M = rod(np.full(8, 1 / 8))


def beside(rate, capacity, feeds, mass=M):
    """One more unknown, which decays by itself and heats the first node."""
    matrix = linalg.block_diag(-rate, -K)
    matrix[1, 0] = feeds
    return matrix, linalg.block_diag(capacity, mass)


@pytest.mark.parametrize("mass", [M, np.diag(M.sum(1))])
def test_a_source_that_decays_is_kept(program, mass):
    matrix, mass = beside(0.7, 2, 3, mass)
    wanted = truth(np.linalg.solve(mass, matrix), 0.25, mass)
    assert_right(pb.mgrit(matrix, mass=mass, dt=0.25, **RUN), wanted)
    real = program.validate("mgrit", "--matrix", program.save("l", matrix), "--mass",
                            program.save("m", mass), "--dt", 0.25, "--steps", 48, "--coarsen", 4,
                            "--guess", "worst")
    assert real["rows"][0]["observed_error"] == pytest.approx(wanted, rel=0.03)  # no point 0


def capacity():
    matrix, mass = beside(0.5, 1, 0.5)
    matrix[0, 1], matrix[1, 1] = 0.5, matrix[1, 1] - 0.5
    return matrix, mass


@pytest.mark.parametrize("matrix, mass", [
    capacity(), beside(1, 1, 3), beside(1, 1, 50, np.eye(7)), beside(0.7, 2, 0)])
def test_a_row_in_doubt_that_matters_is_refused(program, matrix, mass):
    options = dict(matrix=matrix, mass=mass, dt=0.25, **RUN)
    for command, more in ((pb.mgrit, {}), (pb.forecast, {"solver": "xbraid"}),
                          (pb.tune, {"processors": 16})):
        with pytest.raises(pb.Error, match="row 1 on.*keep_boundary_rows.*remove_boundary_rows"):
            command(**options, **more)
    assert_right(pb.mgrit(keep_boundary_rows=True, **options),
                 truth(np.linalg.solve(mass, matrix), 0.25, mass))
    rest = mass[1:, 1:]
    assert_right(pb.mgrit(remove_boundary_rows=True, **options),
                 truth(np.linalg.solve(rest, matrix[1:, 1:]), 0.25, rest))
    with pytest.warns(pb.PintboundWarning, match="may be Dirichlet rows"):
        assert pb.spectrum(matrix, mass=mass).summary["modes"] == 8


def test_a_row_in_doubt_that_does_not_matter_needs_no_option():
    matrix, mass = beside(0.7, 2, 0)
    result = pb.mgrit(matrix, mass=mass, dt=0.002, **RUN)
    assert_right(result, truth(-np.linalg.solve(M, K), 0.002, M))
    assert any("the same without" in note for note in result.notes)


@pytest.mark.parametrize("rate", [1e9, 1e16, 1e30])
def test_a_reaction_that_the_step_resolves_is_no_penalty(program, rate):
    matrix = -K.copy()
    matrix[0, 0] = -rate
    wanted = truth(-1, 0.25)
    assert_right(pb.mgrit(matrix, dt=0.25 / rate, **RUN), wanted)
    real = program.validate("mgrit", "--matrix", program.save("l", matrix), "--dt", 0.25 / rate,
                            "--steps", 48, "--coarsen", 4, "--guess", "worst")
    assert real["rows"][0]["observed_error"] == pytest.approx(wanted, rel=0.01)


def test_the_two_options_are_refused_where_they_mean_nothing():
    for options in (dict(matrix=-K, keep_boundary_rows=True), dict(model="heat:n=7")):
        with pytest.raises(pb.Error, match="remove_boundary_rows"):
            pb.mgrit(remove_boundary_rows=True, dt=0.1, **RUN, **options)
