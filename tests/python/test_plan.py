"""The solvers' schedules, against real runs with a clock in place of work; and the sheet."""
import time

import numpy as np
import pytest

import pintbound as pb
from conftest import ROOT

SHAPES = [dict(steps=256, coarsen=[4, 4], processors=16, message_cost=0.1),
          dict(steps=300, coarsen=[5, 3], processors=7, message_cost=0.5, relax="F", cycle="F"),
          dict(steps=512, coarsen=[8, 2, 2], processors=24, message_cost=0.3, cycle="F",
               skip="off"),
          dict(steps=128, coarsen=[16], processors=32, message_cost=1, relax="F")]


# XBraid 3.1.0 and PyMGRIT 1.0.6, on u' = −u.
@pytest.mark.parametrize("solver, shape, iterations, real", [
    ("xbraid", SHAPES[0], 8, 683.2), ("xbraid", SHAPES[1], 8, 1173.5),
    ("xbraid", SHAPES[2], 6, 1027.7), ("xbraid", SHAPES[3], 10, 437.5),
    ("pymgrit", SHAPES[0], 4, 414.5), ("pymgrit", SHAPES[1], 3, 566),
    ("pymgrit", {**SHAPES[2], "processors": 40}, 4, 553.8), ("pymgrit", SHAPES[3], 6, 328)])
def test_the_replay_is_the_real_clock(solver, shape, iterations, real):
    best = pb.tune(np.array([-1.0]), t_end=4, solver=solver, level_cost=[1, 1.5, 2, 3], weight=1,
                   levels=len(shape["coarsen"]) + 1, **{"relax": "FCF", "cycle": "V", **shape}
                   ).summary
    assert (best["iterations"], best["time"]) == (iterations, pytest.approx(real, rel=0.015))
    assert best["speedup"] == pytest.approx(shape["steps"] / best["time"])


# pySDC 5.6, with controller_MPI.
@pytest.mark.parametrize("ranks, options, real", [
    (4, dict(nodes=[3, 2], predict="burnin", message_cost=0.3), 76.4),
    (6, dict(nodes=3, variant="gauss-seidel", message_cost=0.5), 117),
    (4, dict(nodes=3, variant="jacobi", stop="all", sweeps=2, message_cost=0.2), 100),
    (8, dict(nodes=[4, 3, 2], predict="fine-only", message_cost=0.4), 150.4)])
def test_the_replay_of_pysdc(ranks, options, real):
    best = pb.tune(model="heat:n=15,nu=0.1", initial=np.sin(np.pi * np.arange(1, 16) / 8), dt=0.125,
                   solver="pysdc", sweeper="lu", abs_tol=1e-8, steps=2 * ranks, processors=ranks,
                   block_steps=ranks, **{"sweeps": 1, **options}).summary
    assert best["time"] == pytest.approx(real, rel=0.015)


RUN = dict(model="heat:n=7", t_end=1, steps=1024, solver="xbraid", coarsen=[8, 4, 4], levels=4,
           relax="FCF", weight=1, cycle="V")
TABLE = {1: 8, 2: 4.2, 4: 2.4, 16: 1.5}


def test_each_total_gets_its_best_split():
    seconds = {**TABLE, 8: np.sqrt(2.4 * 1.5)}
    result = pb.plan(**RUN, space_scaling=np.array(list(TABLE.items())), message_cost=0.05,
                     processors=[8, 512, 2 ** 16, 2 ** 17], state_bytes=1e6)
    for row in result.rows:
        total = row["processors"]
        alone = 1024 * min(t for s, t in seconds.items() if s <= total)
        best = min(alone, *(pb.tune(**RUN, cost=t, message_cost=0.05, processors=total // s
                                    ).summary["time"] for s, t in seconds.items() if s < total))
        assert (row["seconds"], row["sequential_seconds"]) == pytest.approx((best, alone))
        assert row["core_hours"] == pytest.approx(total * best / 3600)
        assert row["bytes_per_rank"] >= 2e6 / row["in_space"]
    assert [result.summary[key] for key in ("pays_from", "saturates_at")] == [512, 2 ** 16]
    assert "estimate" in result.notes[-1] and result.plot().get_xlabel() == "processors"


def test_a_table_is_read_as_meant(program):
    def rows(text):
        (program.folder / "table.txt").write_text(text)
        return program.report("plan", "--model", "heat:n=3", "--t-end", 1, "--steps", 64,
                              "--processors", "1,3,64", "--space-scaling", "table.txt")["rows"]
    clean = rows("1 8\n2 4.5\n4 3\n")
    assert rows("# measured\ncores time\n4 3\n1 7\n2 4.5\n1 8\n1 30\n") == clean
    assert rows("seconds,ranks\n8,1\n4.5,2\n3,4\n") == clean
    (program.folder / "table.txt").write_text("cores time\n1 8\n\n2 0\n4 3\n")
    assert "line 4" in program.refusal("plan", "--model", "heat:n=3", "--t-end", 1, "--steps", 64,
                                       "--processors", 4, "--space-scaling", "table.txt")


def test_a_pilot_run_gives_the_cost_that_repeats_it():
    """The log is of two iterations on one rank, which took 0.3176 s."""
    cost = pb.plan(model="heat:n=7", t_end=1, steps=64, processors=1,
                   log=ROOT / "eigeninputs/plate-pymgrit.log").input["cost"]
    first_sweep, fine, coarse = 4096 - 128, 2 * 4096 + 128, (3 * 128 - 32) + (3 * 32 - 8) + 8
    assert cost * (first_sweep + 2 * (fine + coarse + 128 + 32 + 8)) == pytest.approx(0.3176, 1e-3)


def test_level_costs_reach_designs_and_compare():
    run = dict(model="heat:n=15", t_end=1, steps=1024, processors=64)
    best = pb.tune(**run, coarse_methods="sdirk", level_cost=[1, 3], coarsen=[4, 4], levels=3)
    assert all(float(cost) % 3 == 0 for cost in best.summary["step_costs"].split(",")[1:])
    plain, dear = ({row["solver"]: row["speedup"] for row in pb.compare(**run, **more).rows}
                   for more in ({}, dict(level_cost=[1, 3], cost=5)))
    assert all(dear[name] < plain[name] for name in ("mgrit", "parareal", "pfasst"))
    assert dear["paradiag"] == pytest.approx(plain["paradiag"])


def test_a_step_is_timed_on_each_level():
    def step(u, dt):
        time.sleep(0.002 * (dt > 0.02))
        return u / (1 + dt)
    result = pb.plan(step=step, size=1, t_end=1, steps=64, coarsen=8, levels=2, processors=8,
                     measure_cost=True)
    assert result.input["cost"] * float(result.input["level_cost"].split(",")[1]) >= 0.0019


@pytest.mark.parametrize("options, part", [
    (dict(processors=4), "one source"), (dict(cost=1), "totals"),
    (dict(processors=1, space_scaling=np.array([[2, 1.0], [4, 0.6]])), "starts at 2")])
def test_refusals(options, part):
    with pytest.raises(pb.Error, match=part):
        pb.plan(**RUN, **options)
