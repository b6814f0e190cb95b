"""Each check holds where its claim does, and fails on a run that breaks it."""

import inspect

import autograd.numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plad_teach as pt
from plad_teach import lemmas
from plad_teach.examples import mpcc, qcqp, shifted, two_circles
from plad_teach.lemmas.counterexample import predicted_violation
from plad_teach.runs import history

from ..helpers import run

L_P, L_C = 1626, 14.3246  # of Example 1
NEVER_TRUE_IN_GENERAL = {"small_z", "feasible_limit"}
NOT_CHECKS = {"audit", "certain_stall"}  # each has a test module of its own


def every_check(**constants):
    for name in lemmas.__all__:
        if inspect.isfunction(check := getattr(lemmas, name)) and name not in NOT_CHECKS:
            wanted = list(inspect.signature(check).parameters)[1:]
            yield (
                name,
                lambda result, check=check, wanted=wanted: check(result, *(constants[w] for w in wanted)),
            )


CHECKS = dict(every_check(L_p=L_P, L_c=L_C, f_low=-16, lam_star=0))


def modified(x0=two_circles.x0, **options):
    return pt.solve_modified(two_circles.problem, x0, **{"step": 0.0004, "max_iter": 200, **options})


def test_the_papers_start_fails_at_zero_only():
    result = run(two_circles)
    relation, descent = lemmas.lambda_step(result, L_C), lemmas.approximate_descent(result, L_p=L_P, L_c=L_C)
    assert relation.violations == descent.violations == [0]
    assert (relation.lhs[0], relation.rhs[0]) == pytest.approx((1462.17, 2.24), abs=0.005)
    assert descent.lhs[0] == pytest.approx(370.836051) and len(descent.lhs) == result.nit
    assert "First at k = 0: 1462.17" in repr(relation)


@pytest.mark.parametrize("name", sorted(CHECKS.keys() - {"small_z"}))
def test_claims_hold_from_the_consistent_start(name):
    lam0 = pt.rho(2000, 0.5) * two_circles.problem.c(two_circles.x0)
    result = run(two_circles, step=0.0004, lam0=lam0, tol=1e-6)
    assert result.nit == 917 and CHECKS[name](result).violations == []


def no_brake(lam, mu, delta, rho):
    return mu + delta * (lam - mu)


BREAKS = {
    "bounded_mu": lambda: lemmas.bounded_mu(modified(update_mu=no_brake)),
    "descent_lemma": lambda: lemmas.descent_lemma(modified(), L_p=2),
    "mu_step": lambda: lemmas.mu_step(modified(update_mu=no_brake)),
    "lambda_step": lambda: lemmas.lambda_step(modified(), L_c=1),
    "mu_approaches_lambda": lambda: lemmas.mu_approaches_lambda(
        modified(update_mu=lambda lam, mu, delta, rho: pt.update_mu(lam, mu, delta * (1 + 1e-8), rho))
    ),
    "approximate_descent": lambda: lemmas.approximate_descent(
        modified(update_x=lambda x, g, step, project: project(x + step * g), x0=[1, 1]), L_P, L_C
    ),
    "augmented_identity": lambda: lemmas.augmented_identity(
        modified(update_z=lambda lam, mu, alpha: 0 * lam)
    ),
    "merit_decreases": lambda: lemmas.merit_decreases(modified(step=0.02)),
    "bounded_lambda": lambda: lemmas.bounded_lambda(modified(step=0.02), f_low=-16),
    "summable_steps": lambda: lemmas.summable_steps(modified(step=0.02), L_p=2, L_c=1),
    "budget_bound": lambda: lemmas.budget_bound(modified(step=0.02)),
    "small_z": lambda: lemmas.small_z(run(shifted(5), r=0.5)),
    "reach_of_mu": lambda: lemmas.reach_of_mu(modified(update_mu=no_brake), [100, 100]),
    "stationary_limit": lambda: lemmas.stationary_limit(modified(update_lambda=lambda mu, c, rho: rho * c)),
    "feasible_limit": lambda: lemmas.feasible_limit(run(shifted(5), r=0.5)),
}


@pytest.mark.parametrize("name", CHECKS)
def test_each_check_can_fail(name):
    assert set(BREAKS[name]().violations) - {0}


@pytest.mark.parametrize("alpha", [1, 2000, 1e8])
def test_no_alpha_saves_remark_1(alpha):
    result = run(shifted(5), alpha=alpha, r=0.5)
    assert lemmas.small_z(result).violations[-1] == result.nit - 1


@given(seed=st.integers(0, 10**6), r=st.sampled_from([0.3, 0.9, 0.99]), scale=st.sampled_from([1e-3, 1, 1e3]))
def test_claims_on_random_nonconvex_quadratics(seed, r, scale):
    rng = np.random.default_rng(seed)
    n, m = rng.integers(1, 5), rng.integers(1, 4)
    H, h, b = rng.normal(size=(m + 1, n, n)), rng.normal(size=(m + 1, n)), rng.normal(size=m)
    H = H + H.transpose(0, 2, 1)
    H[0], h[0] = scale * H[0], scale * h[0]
    problem = pt.Problem(
        lambda x: x @ H[0] @ x / 2 + h[0] @ x, lambda x: (H[1:] @ x / 2 + h[1:]) @ x + b, pt.Box(-1, 1)
    )

    radius, curvature, slope = n**0.5, np.linalg.norm(H, 2, axis=(1, 2)), np.linalg.norm(h, axis=1)
    largest = curvature * radius**2 / 2 + slope * radius
    beta, delta0, x0, mu0 = (
        rng.uniform(0.1, 1),
        rng.uniform(0.1, 1),
        rng.uniform(-1, 1, n),
        rng.normal(size=m),
    )
    rho = pt.rho(2000, beta)
    lam_bound = np.linalg.norm(mu0) + delta0 / (2 - 2 * r) + rho * np.linalg.norm(largest[1:] + abs(b))
    L_p = curvature[0] + lam_bound * np.linalg.norm(curvature[1:])
    L_c = np.linalg.norm(curvature[1:] * radius + slope[1:])
    result = pt.solve(
        problem, x0, step=0.99 / (L_p + 2 * rho * L_c**2), beta=beta, delta0=delta0, r=r,
        mu0=mu0, lam0=mu0 + rho * problem.c(x0), tol=0, max_iter=120,
    )  # fmt: skip
    for name, check in every_check(L_p=L_p, L_c=L_c, f_low=-largest[0], lam_star=rng.normal(size=m)):
        assert name in NEVER_TRUE_IN_GENERAL or check(result).violations == [], name


@pytest.mark.parametrize("e", [two_circles, qcqp, mpcc, shifted(1e9), shifted(1e-9)], ids=lambda e: e.name)
@pytest.mark.parametrize("r", [0.5, 0.999])
def test_rounding_at_rest_is_no_violation(e, r):
    result = run(e, r=r, tol=0, max_iter=1200)
    for name in ("bounded_mu", "mu_step", "mu_approaches_lambda", "augmented_identity", "stationary_limit"):
        assert CHECKS[name](result).violations == [], name
    if e.x0.size == 1:
        assert lemmas.approximate_descent(result, L_p=1, L_c=1).violations in ([], [0])
        assert lemmas.descent_lemma(result, L_p=1).holds and lemmas.merit_decreases(result).holds


def test_the_tolerance_follows_the_noise_in_f():
    cancelling = pt.Problem(lambda x: np.exp(x[0]) - 1 - x[0], X=pt.Box(-1, 1))
    assert lemmas.descent_lemma(pt.solve(cancelling, 0.1, step=0.08), L_p=3).holds
    distant = pt.Problem(lambda x: (x[0] - 1e7) ** 2)
    assert 0 in lemmas.descent_lemma(pt.solve(distant, 1e7 + 1, step=0.08, max_iter=50), L_p=1.9).violations


def test_a_slightly_false_constant_is_caught():
    assert not lemmas.descent_lemma(run(shifted(1), max_iter=20), L_p=1 - 1e-8).holds


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CHECKS)
def test_odd_results_are_judged_or_declined(name):
    no_constraints = pt.solve(pt.Problem(lambda x: np.sum(x**2)), np.ones((2, 2)), step=1e-4, max_iter=5)
    for result in (
        no_constraints,
        run(shifted(1), step=2),
        run(two_circles, max_iter=0),
        modified(max_iter=1),
    ):
        try:
            check = CHECKS[name](result)
        except lemmas.CannotJudge as reason:
            assert "olve again" in str(reason)
        else:
            assert len(check.k) == len(check.lhs) > 0 and np.isfinite(check.slack).all()


def test_reasons_for_declining(monkeypatch):
    cases = {
        "keep_iterates=True": run(two_circles, keep_iterates=False),
        "solve_adaptive": pt.solve_adaptive(two_circles.problem, two_circles.x0),
        "got a list": [],
    }
    monkeypatch.setattr(history, "MEMORY_LIMIT", 1000)
    for reason, result in {**cases, "memory limit": run(two_circles)}.items():
        with pytest.raises(lemmas.CannotJudge, match=reason):
            lemmas.bounded_mu(result)
    with pytest.raises(lemmas.CannotJudge, match="step <"):
        lemmas.summable_steps(cases["keep_iterates=True"], L_P, L_C)
    with pytest.raises(lemmas.CannotJudge, match="without reaching"):
        lemmas.feasible_limit(run(two_circles, max_iter=10))


@pytest.mark.parametrize("b, limit", [(50, 50), (60, 51.695933), (100, 72.064911), (1000, 666.943184)])
def test_the_predicted_limit_is_near_the_reference(b, limit):
    assert b - predicted_violation(b, pt.Settings()) == pytest.approx(limit, rel=3e-3)
