"""The method of chapter 17: against a loop written by hand, on its table, and in what it says."""

import re
import warnings

import autograd.numpy as np
import pytest

import plad_teach as pt
from plad_teach import lemmas
from plad_teach.examples import Chain, mpcc, qcqp, shifted, two_circles

BOX = pt.Box(-1, 1)
HILL = pt.Problem(lambda x: -2 * x[0] ** 2, lambda x: x, BOX)


def by_hand(x, lam, mu, step, delta0, growth, radius, rho0, count):
    """Example 1 in plain floats, with its derivatives written out. Each row is x, λ, μ, ρ and A."""

    def c(u, v):
        return [u * u + v * v - 1, (u - 2) ** 2 + v * v - 1]

    rho, rows, drive = rho0, [], [(a - b) / rho0 for a, b in zip(lam, mu)]
    for _ in range(count):
        (u, v), square = x, sum(each**2 for each in c(*x))
        slope = [-2 * (u - 1) + 2 * u * lam[0] + 2 * (u - 2) * lam[1], 2 * v * (1 + lam[0] + lam[1])]
        x = [min(3, max(-3, entry - each * step * rho0 / rho)) for entry, each in zip(x, slope)]
        mu = [entry + delta0 * rho0 * each for entry, each in zip(mu, drive)]
        mu = [entry / max(1, (mu[0] ** 2 + mu[1] ** 2) ** 0.5 / radius) for entry in mu]
        rho += growth * square / (1 + square)
        drive = c(*x)
        lam = [entry + rho * each for entry, each in zip(mu, drive)]
        A = x[1] ** 2 - (x[0] - 1) ** 2 + sum(m * each + rho / 2 * each**2 for m, each in zip(mu, drive))
        rows.append([*x, *lam, *mu, rho, A])
    return rows


@pytest.mark.parametrize("radius", [1e4, 3])
@pytest.mark.parametrize("growth", [0, 0.7])
@pytest.mark.parametrize("lam0, mu0", [([0, 0], [0, 0]), ([5, -40], [1, -2])])
def test_every_iterate_agrees_with_a_loop_by_hand(radius, growth, lam0, mu0):
    options = {"step": 0.004, "delta0": 0.3, "growth": growth, "radius": radius}
    h = pt.solve_single_loop(
        two_circles.problem, [3, 2.9], **options, alpha=6, beta=0.5, lam0=lam0, mu0=mu0, tol=0, max_iter=80
    ).history
    found = np.column_stack([h.x, h.lam, h.mu, h.rho, h.lagrangian])[1:]
    assert np.allclose(found, by_hand([3, 2.9], lam0, mu0, **options, rho0=1.5, count=80), atol=1e-9)
    assert np.isclose(np.linalg.norm(h.mu, axis=1).max(), radius) == (radius == 3)


@pytest.mark.parametrize(
    "e, without, with_growth",
    [
        (shifted(1000), 396, 219),
        (two_circles, 192, 187),
        (qcqp, 32, 49),
        (mpcc, 403, 318),
        (Chain(), 1929, 2057),
    ],
)
def test_the_iterations_of_the_chapters_table(e, without, with_growth):
    options = {"step": e.options["step"], "delta0": e.options["delta0"], "tol": 1e-6}
    for growth, count in ((0, without), (0.1, with_growth)):
        result = pt.solve_single_loop(e.problem, e.x0, growth=growth, **options)
        assert result.success and result.nit == pytest.approx(count, abs=2)


def test_only_the_new_line_solves_the_concave_problem():
    options = {"step": 0.1, "delta0": 0.1, "tol": 1e-6, "max_iter": 1000}
    assert pt.solve_single_loop(HILL, 0.5, **options).nit == pytest.approx(631, abs=2)
    assert not pt.solve_single_loop(HILL, 0.5, growth=0, **options).success


def test_an_iteration_evaluates_the_problem_once():
    def calls(iterations):
        seen = []
        problem = pt.Problem(lambda x: seen.append(1) or x[0] ** 2, lambda x: x - 1)
        pt.solve_single_loop(problem, 0, tol=0, max_iter=iterations)
        return len(seen)

    assert calls(30) - calls(10) == 20


def test_inequalities_get_their_multipliers():
    problem, seen = pt.Problem(lambda x: np.sum((x - 2) ** 2), lambda x: x[2]), []
    result = pt.solve_single_loop(
        problem,
        [0, 0, 0],
        g=lambda x: [x[0] - 1, x[1] - 5],
        step=0.1,
        growth=0.2,
        mu0=1,
        callback=seen.append,
    )
    assert result.success and np.allclose(result.x, [1, 2, 0], atol=1e-6) and result.settings.growth == 0.2
    assert np.allclose([*result.lam, *result.nu], [4, 2, 0], atol=1e-6)
    assert result.active.tolist() == [True, False] and seen[-1].x.shape == (3,)


@pytest.mark.parametrize(
    "c, g",
    [(lambda x: x**2 + 1, None), (lambda x: x - 2, None), (lambda x: [x[0], x[0] - 1e-3], None)]
    + [(None, lambda x: [x[0] + 0.5, 0.5 - x[0]])],
)
def test_an_infeasible_problem_is_no_success(c, g):
    result = pt.solve_single_loop(pt.Problem(lambda x: x[0], c, BOX), 0.5, g=g, step=0.03, max_iter=1000)
    assert not result.success and "looks infeasible" in result.message


FAR, NEAR = shifted(1000).problem, shifted(10).problem


@pytest.mark.parametrize(
    "problem, options, advice, remedy",
    [
        (FAR, {"radius": 500}, "Raise radius", {"radius": 2000}),
        (NEAR, {"delta0": 0}, "Raise delta0", {"delta0": 1}),
        (NEAR, {"delta0": 1e-3, "growth": 0}, "Raise delta0", {"delta0": 1}),
        (NEAR, {"delta0": 2, "growth": 0, "radius": 20}, "lower delta0", {"delta0": 0.5}),
        (NEAR, {"step": 5}, "Shorten the step", {"step": 0.1}),
        (HILL, {"delta0": 0.1, "growth": 0}, "raise growth", {"growth": 0.5}),
        (HILL, {"delta0": 0.1, "growth": 0.001}, "raise growth", {"growth": 0.5}),
    ],
)
def test_following_the_advice_solves_the_problem(problem, options, advice, remedy):
    options = {"step": 0.1, "tol": 1e-6, "max_iter": 1200} | options
    failed = pt.solve_single_loop(problem, 0.5, **options)
    assert not failed.success and advice in failed.message
    assert not re.search(r"\br\b|budget|used up", failed.message)
    assert pt.solve_single_loop(problem, 0.5, **options | remedy).success


def test_r_is_ignored_with_one_warning():
    e = shifted(10)
    with pytest.warns(UserWarning, match="r = 0.999 is ignored") as caught:
        given = pt.solve_single_loop(e.problem, e.x0, g=lambda x: x - 20, **e.options)
    with warnings.catch_warnings(action="error"):
        plain = pt.solve_single_loop(e.problem, e.x0, g=lambda x: x - 20, step=e.options["step"])
    assert len(caught) == 1 and given.success and given.nit == plain.nit


@pytest.mark.parametrize(
    "options, words",
    [
        ({"growth": -1}, "growth must be at least 0"),
        ({"growth": "0.1"}, "growth must be one finite number"),
        ({"radius": -1}, "radius must be at least 0"),
        ({"step": 0}, "step must be greater than 0"),
        ({"mu0": 3, "radius": 2}, "Raise radius"),
    ],
)
def test_a_bad_setting_is_named(options, words):
    with pytest.raises(pt.ProblemError, match=words):
        pt.solve_single_loop(NEAR, 0, **options)


def test_the_result_prints_its_own_settings_and_the_papers_lemmas_decline_it():
    result = pt.solve_single_loop(NEAR, 0, step=0.1)
    assert "growth=0.1, radius=10000" in repr(result) and " r=" not in repr(result)
    with pytest.raises(lemmas.CannotJudge, match="this run is of single loop"):
        lemmas.bounded_mu(result)
