"""A result says truthfully how its run ended."""

import io
import sys

import autograd.numpy as np
import pytest
from tqdm import notebook

import plad_teach as pt
from plad_teach.examples import mpcc, qcqp, shifted, two_circles
from plad_teach.runs import progress

from ..helpers import run


@pytest.mark.parametrize(
    "e, r, violation",
    [(two_circles, 0.99, 2.5e-7), (two_circles, 0.9, 0.298), (two_circles, 0.5, 0.0085),
     (qcqp, 0.9, 0.637), (qcqp, 0.5, 0.845), (mpcc, 0.9, 1.30), (mpcc, 0.5, 1.44)],
)  # fmt: skip
def test_small_r_stalls(e, r, violation):
    result = run(e, r=r)
    assert result.status == "stalled" and not result.success
    assert result.feasibility == pytest.approx(violation, rel=0.01)
    assert "used up" in result.message and "r closer to 1" in result.message


@pytest.mark.parametrize(
    "b, x, mu", [(60, 51.695933, -35.104391), (100, 72.064911, -16.250546), (1000, 666.943184, -1.494999)]
)
def test_the_counterexample_stalls_at_its_limit(b, x, mu):
    result = run(shifted(b))
    assert result.status == "stalled" and "infeasible" not in result.message
    assert (result.x[0], result.mu[0]) == pytest.approx((x, mu), abs=1e-6)


def test_the_counterexample_converges_for_small_b():
    result = run(shifted(50))
    assert result.success and (result.x[0], result.mu[0]) == pytest.approx((50, -50), abs=1e-6)


@pytest.mark.parametrize(
    "e, changes",
    [
        (shifted(100), {"r": 1}),
        (shifted(50), {}),
        (two_circles, {"step": 1e-7, "r": 0.5}),
        (shifted(1), {"step": 1e-4, "delta0": 0, "mu0": -1}),  # μ cannot move, and has no need to
    ],
)
def test_a_slow_run_is_not_stalled(e, changes):
    assert run(e, max_iter=800, **changes).status == "max_iter"


def test_a_weak_constraint_is_slow_not_stalled():
    problem = pt.Problem(lambda x: 0, lambda x: 1e-3 * (x - 5))
    assert pt.solve(problem, 0, delta0=0, max_iter=500).status == "max_iter"
    beside_a_fast_one = pt.Problem(lambda x: 0, lambda x: [x[0] - 1, 1e-3 * (x[1] - 5)])
    assert pt.solve(beside_a_fast_one, [3, 0], step=0.4, delta0=0, max_iter=400).status == "max_iter"


@pytest.mark.parametrize("changes", [{"step": 2}, {"step": 2, "tol": 0}, {"r": 10}])
def test_overflow_returns_the_last_finite_iterate(changes, recwarn):
    result = run(shifted(1), **changes)
    h = result.history
    assert result.status == "diverged" and not result.success and not recwarn
    assert len(h.x) == result.nit + 1 and h.x[-1] == result.x
    assert all(np.isfinite(series).all() for series in (h.x, h.lam, h.lagrangian, h.optimality, h.delta))


@pytest.mark.parametrize(
    "e, step, words", [(two_circles, 0.02, "swings"), (qcqp, 0.02, "swings"), (mpcc, 0.05, "stuck")]
)
def test_a_long_step_is_named(e, step, words):
    result = run(e, step=step, max_iter=400)
    assert not result.success and words in result.message and "infeasible" not in result.message


@pytest.mark.parametrize("r, status", [(0.999, "max_iter"), (0.5, "stalled")])
def test_tol_zero_runs_every_iteration(r, status):
    result = run(shifted(1), r=r, tol=0, max_iter=1500)
    assert (result.nit, result.status, result.success) == (1500, status, False)


def test_a_huge_x_does_not_round_optimality_to_zero():
    assert not pt.solve(pt.Problem(lambda x: x[0], X=pt.Box(upper=0)), -1e18, max_iter=5).success


@pytest.mark.parametrize(
    "name, value",
    [("step", 0), ("step", -1), ("step", np.nan), ("step", "0.1"), ("step", [1, 2]),
     ("alpha", 0), ("alpha", np.inf),
     ("beta", -1), ("delta0", -1), ("r", -0.5), ("r", None), ("tol", -1), ("max_iter", -1), ("max_iter", 2.5),
     ("lam0", [1, 2, 3]), ("lam0", [1]), ("mu0", [np.nan, 0])],
)  # fmt: skip
def test_unusable_settings_are_named(name, value):
    with pytest.raises(pt.ProblemError, match=name):
        run(two_circles, **{name: value})


def test_summaries_show_the_outcome_and_escape_it():
    result = run(two_circles, max_iter=3)
    assert "max_iter" in repr(result) and "step=0.002" in repr(result)
    object.__setattr__(result, "message", "<b>&")
    assert "&lt;b&gt;&amp;" in result._repr_html_()


@pytest.mark.parametrize(
    "terminal, setting, delay, shown",
    [(True, "", 0, True), (True, "", 1e9, False), (True, "0", 0, False), (False, "", 0, False)],
)
def test_the_bar_is_for_long_runs_that_a_person_watches(monkeypatch, terminal, setting, delay, shown):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    monkeypatch.setenv("PLAD_TEACH_PROGRESS", setting)
    monkeypatch.setattr(progress, "DELAY", delay)
    assert run(two_circles).nit == 512
    assert ("Algorithm 1" in screen.getvalue()) == shown


def test_a_run_that_ends_early_leaves_no_red_bar_in_a_notebook(monkeypatch):
    bars = []
    monkeypatch.setattr("tqdm.auto.tqdm", lambda *a, **k: bars.append(notebook.tqdm(*a, **k)) or bars[0])
    monkeypatch.setattr(progress, "someone_is_watching", lambda: True)
    monkeypatch.setattr(progress, "DELAY", 0)
    assert run(two_circles).success
    box = bars[0].container
    assert box.children[1].bar_style != "danger" and box.comm is None


@pytest.mark.parametrize("max_iter", [60, 400])
def test_a_message_says_unbounded_once(max_iter):
    result = pt.solve(pt.Problem(lambda x: -1e6 * x[0], lambda x: x[1]), [1, 2], max_iter=max_iter)
    assert result.message.count("unbounded") == 1
