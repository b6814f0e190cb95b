"""`budget_bound` and `certain_stall`, against a plain NumPy Algorithm 1 and on runs that they must refuse."""

import autograd.numpy as anp
import numpy as np
import pytest

import plad_teach as pt
from plad_teach import lemmas
from plad_teach.examples import Chain, mpcc, qcqp, shifted, two_circles
from plad_teach.lemmas import CannotJudge

FAR = shifted(100)
VALLEY = pt.Problem(lambda x: -20 * anp.cos(x[0]), lambda x: x - 4, pt.Box(-1, 4))


def far_run(**options):
    return pt.solve(FAR.problem, 0, **{"step": 0.1, "max_iter": 30} | options)


class Wavy:
    """A random nonconvex problem with known constants, in which `anchor` is the best feasible point.

    f is a sum of wells around the anchor, plus ⟨pull, c⟩, which vanishes where c does. So f* = 0.
    """

    def __init__(self, rng):
        n, m = rng.integers(2, 6), rng.integers(1, 4)
        self.anchor, self.J, self.pull = rng.normal(size=n), rng.normal(size=(m, n)), 4 * rng.normal(size=m)
        self.edge = rng.choice([np.inf, np.abs(self.anchor).max() + 0.2])
        self.x0, self.mu0, self.lam0 = rng.normal(size=n), rng.normal(size=m), 3 * rng.normal(size=m)
        self.rho, self.delta0, self.r = (
            rng.uniform(0.5, 2),
            rng.uniform(0.05, 1),
            1 - 10 ** rng.uniform(-3, -0.5),
        )
        self.L_c = 1.2 * np.linalg.norm(self.J, 2)
        self.eta = 1.01 * (self.L_p(lam_size=60) + 2 * self.rho * self.L_c**2)

    def L_p(self, lam_size):
        return 3 + (np.linalg.norm(self.pull) + lam_size) * 0.2 * np.linalg.norm(self.J, 2)

    def c(self, x):
        return self.J @ (x - self.anchor + 0.2 * anp.sin(x - self.anchor))

    def f(self, x):
        return anp.sum((x - self.anchor) ** 2 / 2 + 2 - 2 * anp.cos(x - self.anchor)) + self.pull @ self.c(x)

    def solved(self, max_iter):
        problem = pt.Problem(self.f, self.c, pt.Box(-self.edge, self.edge))
        options = {name: getattr(self, name) for name in ("delta0", "r", "mu0", "lam0")}
        return pt.solve(
            problem, self.x0, step=1 / self.eta, alpha=self.rho, beta=0, tol=0, max_iter=max_iter, **options
        )

    def by_hand(self, count):
        """The series of A, δ, ‖Δx‖ and ‖c‖."""
        x, lam, mu, delta, rows = (
            np.clip(self.x0, -self.edge, self.edge),
            self.lam0,
            self.mu0,
            self.delta0,
            [],
        )
        for _ in range(count):
            u, c = x - self.anchor, self.c(x)
            gradient = u + 2 * np.sin(u) + (1 + 0.2 * np.cos(u)) * (self.J.T @ (self.pull + lam))
            new = np.clip(x - gradient / self.eta, -self.edge, self.edge)
            rows.append(
                [self.f(x) + mu @ c + self.rho / 2 * c @ c, delta, *map(np.linalg.norm, (new - x, c))]
            )
            assert self.eta > self.L_p(np.linalg.norm(lam)) + 2 * self.rho * self.L_c**2
            x, mu = new, mu + delta * (lam - mu) / (1 + np.sum((lam - mu) ** 2))
            lam, delta = mu + self.rho * self.c(x), self.r * delta
        return np.array(rows).T


def test_random_problems_agree_with_an_independent_run():
    rng, fired = np.random.default_rng(15), []
    for _ in range(24):
        wavy = Wavy(rng)
        result, (A, delta, move, violation) = wavy.solved(60), wavy.by_hand(600)
        assert np.all((np.diff(A) + wavy.eta / 2 * move[:-1] ** 2 - delta[:-1] / wavy.rho)[1:] < 1e-11)

        check = lemmas.budget_bound(result)
        assert check.holds and check.k.tolist() == list(range(1, 60))
        assert check.lhs == pytest.approx(np.diff(A)[1:60], abs=1e-10)
        assert check.rhs == pytest.approx(delta[1:60] / wavy.rho)

        ceiling = A + delta / (wavy.rho * (1 - wavy.r))
        k = lemmas.certain_stall(result, 0)
        assert k == next((k for k in range(1, 61) if ceiling[k] < 0), None)
        assert k is None or (A[k:].max() < 0 and violation[k:].min() > 1e-3)
        fired.append(k is not None)
    assert 4 < sum(fired) < 22


def test_the_counterexample():
    runs = {b: pt.solve(shifted(b).problem, 0, step=0.1, max_iter=200) for b in (54, 55, 1000)}
    assert [lemmas.certain_stall(run, b**2 / 2) for b, run in runs.items()] == [None, 10, 3]
    check = lemmas.budget_bound(runs[1000])
    assert check.holds and 0.9999 < max(check.lhs / check.rhs) < 1


@pytest.mark.parametrize(
    "e, options",
    [(qcqp, {"r": 0.9}), (mpcc, {"r": 0.9}), (FAR, {"beta": 0.1}), (FAR, {"step": 0.3})],
    ids=["qcqp", "mpcc", "stiff", "long"],
)
def test_a_step_past_the_rule_is_judged_while_the_ceiling_falls(e, options):
    run = pt.solve(e.problem, e.x0, **e.options | options, max_iter=200)
    ceiling = run.history.lagrangian + run.history.delta / (run.settings.rho * (1 - run.settings.r))
    assert run.feasibility > 0.5
    assert lemmas.certain_stall(run, e.f_star) == 1 + np.flatnonzero(ceiling[1:] < e.f_star)[0]


def test_a_ceiling_that_rises_later_is_refused():
    with pytest.raises(CannotJudge, match="at k = 5, but rises"):
        lemmas.certain_stall(far_run(step=0.6, max_iter=100), FAR.f_star)


def test_the_last_bits_decide_nothing():
    run = far_run(r=0.5, max_iter=200)
    least = run.history.lagrangian[-1]
    assert lemmas.certain_stall(run, least * (1 + 1e-13)) is None
    assert lemmas.certain_stall(run, least * (1 + 1e-8)) > 1


CANCELLING = {
    "square in f": lambda big, b: pt.Problem(
        lambda x: (x[0] + big) ** 2 / 2 - big**2 / 2 - big * x[0], lambda x: x - b
    ),
    "constant in f": lambda big, b: pt.Problem(lambda x: x[0] ** 2 / 2 + big**2 - big**2, lambda x: x - b),
    "constant in c": lambda big, b: pt.Problem(lambda x: x[0] ** 2 / 2, lambda x: x + big**2 - big**2 - b),
}


@pytest.mark.parametrize("keep_iterates", [True, False])
@pytest.mark.parametrize("big", [1e3, 1e4, 1e5, 1e7])
@pytest.mark.parametrize("kind", CANCELLING)
def test_terms_that_cancel_prove_nothing_about_a_run_that_converges(kind, big, keep_iterates):
    for b, max_iter in [(0.3, 30), (0.3, 60), (0.7, 45), (-1.9, 30)]:
        options = {"mu0": -b, "lam0": -b, "delta0": 0, "step": 0.1, "keep_iterates": keep_iterates}
        run = pt.solve(CANCELLING[kind](big, b), 0, **options, max_iter=max_iter)
        assert lemmas.certain_stall(run, b**2 / 2) is None


@pytest.mark.parametrize("kind", CANCELLING)
def test_terms_that_cancel_do_not_hide_a_real_stall(kind):
    run = pt.solve(CANCELLING[kind](1e4, 55), 0, step=0.1, max_iter=200)
    assert lemmas.certain_stall(run, 55**2 / 2) == 10


def test_only_the_bound_needs_the_iterates():
    run = far_run(keep_iterates=False)
    assert lemmas.certain_stall(run, FAR.f_star) == 4
    with pytest.raises(CannotJudge, match="keep_iterates=True"):
        lemmas.budget_bound(run)


def test_a_lower_bound_fires_later_or_never():
    run = far_run()
    assert [lemmas.certain_stall(run, f_low) for f_low in (5000, 3900, 0)] == [4, 8, None]


@pytest.mark.parametrize("e", [two_circles, qcqp, mpcc, shifted(3)], ids=lambda e: e.name)
def test_rounding_proves_nothing_about_a_solved_problem(e):
    run = pt.solve(e.problem, e.x0, **e.options, tol=0, max_iter=700)
    assert lemmas.certain_stall(run, e.f_star) is None


def test_the_chain_whose_x_is_a_matrix():
    chain = Chain()
    run = pt.solve(chain.problem, chain.x0, step=0.02, delta0=0.1, r=0.9, max_iter=200)
    assert lemmas.budget_bound(run).holds and lemmas.certain_stall(run, -0.6031) > 1


@pytest.mark.parametrize("r", [1, 1.01])
def test_an_infinite_budget_proves_nothing_and_none_at_all_does(r):
    assert lemmas.budget_bound(far_run(r=r)).holds
    assert lemmas.certain_stall(far_run(r=r), FAR.f_star) is None
    assert lemmas.certain_stall(far_run(r=r, delta0=0), FAR.f_star) == 3


def test_the_certificate_waits_until_delta_is_at_most_one():
    assert lemmas.certain_stall(far_run(delta0=100, r=0.5), FAR.f_star) == 7


def test_no_constraints():
    run = pt.solve(pt.Problem(lambda x: x @ x), [1, 2], step=0.1, r=0.5, max_iter=20)
    assert lemmas.budget_bound(run).holds and lemmas.certain_stall(run, 0) is None
    with pytest.raises(CannotJudge, match="f_low that is at most"):
        lemmas.certain_stall(run, 1)


def test_a_converged_run_is_never_said_to_stall():
    run = pt.solve(shifted(1).problem, 0, step=0.1, r=0.99)
    assert run.success and lemmas.certain_stall(run, 0.5) is None
    with pytest.raises(CannotJudge, match="f_low that is at most"):
        lemmas.certain_stall(run, 100)


@pytest.mark.parametrize("max_iter", [0, 1])
def test_too_short_a_run(max_iter):
    run = far_run(max_iter=max_iter)
    with pytest.raises(CannotJudge, match="too short"):
        lemmas.budget_bound(run)
    assert lemmas.certain_stall(run, FAR.f_star) is None


def test_one_iteration_says_nothing_of_the_step_rule():
    with pytest.raises(CannotJudge, match="too short"):
        lemmas.certain_stall(pt.solve(FAR.problem, 66, step=0.1, max_iter=1), FAR.f_star)


@pytest.mark.filterwarnings("error")
def test_a_diverged_run():
    run = far_run(step=1, max_iter=5000)
    assert run.status == "diverged" and not lemmas.budget_bound(run).holds
    with pytest.raises(CannotJudge, match="diverged"):
        lemmas.certain_stall(run, FAR.f_star)


@pytest.mark.parametrize("judge", [lemmas.budget_bound, lambda run: lemmas.certain_stall(run, FAR.f_star)])
def test_what_is_not_a_whole_run_of_algorithm_1(judge):
    for run, words in [
        (pt.solve_adaptive(FAR.problem, 0), "Use pt.solve"),
        (far_run().history, "Expected the result"),
    ]:
        with pytest.raises(CannotJudge, match=words):
            judge(run)


def test_a_modified_run_is_checked_but_not_foretold():
    run = pt.solve_modified(FAR.problem, 0, step=0.1, update_mu=lambda lam, mu, delta, rho: lam)
    assert run.success and not lemmas.budget_bound(run).holds
    with pytest.raises(CannotJudge, match="published updates"):
        lemmas.certain_stall(run, FAR.f_star)


@pytest.mark.parametrize("f_low", [np.nan, np.inf, -np.inf, None, "low", [1, 2]])
def test_f_low_must_be_a_finite_number(f_low):
    with pytest.raises(pt.ProblemError, match="f_low"):
        lemmas.certain_stall(far_run(), f_low)


def test_a_long_step_that_ends_well_is_never_said_to_stall():
    options = {"step": 0.2, "r": 0.5}
    whole = pt.solve(VALLEY, 0.1, **options)
    assert whole.success
    for max_iter in range(1, whole.nit + 1):
        with pytest.raises(CannotJudge):
            lemmas.certain_stall(pt.solve(VALLEY, 0.1, **options, max_iter=max_iter), -20 * np.cos(4))


def test_an_unstable_direction_is_found_before_the_run_takes_it():
    problem = pt.Problem(lambda x: -20 * anp.cos(x[0]) + x[1] ** 2 / 100, lambda x: x[0] - 4, pt.Box(-1, 4))
    bottom = pt.solve(VALLEY, 0.1, step=0.04, delta0=0, tol=1e-12)
    start, options = [bottom.x[0] + 1e-9, 3], {"step": 0.2, "delta0": 0, "lam0": bottom.lam}
    assert pt.solve(problem, start, **options, max_iter=200).feasibility == 0
    with pytest.raises(CannotJudge, match="not even stable"):
        lemmas.certain_stall(pt.solve(problem, start, **options, max_iter=5), -20 * np.cos(4))
