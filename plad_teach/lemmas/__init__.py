"""One function for each claim of the paper. Each takes a result of `solve` and returns a `Check`.

The constants are yours to supply: L_p is a Lipschitz constant of ∇ₓL in x, L_c is one of c, and f_low is
a lower bound on f, all over X. A result that cannot be judged raises `CannotJudge`.
In a claim about one step, entry k compares iterates k and k + 1.

Read `_paper` first: it states the claims, and `claims` compares their two sides. `_budget` has two
claims that are not the paper's. One of them, `certain_stall`, returns an iteration and not a `Check`.
"""

from ._audit import audit
from ._budget import budget_bound, certain_stall
from ._paper import (
    approximate_descent,
    augmented_identity,
    bounded_lambda,
    bounded_mu,
    descent_lemma,
    feasible_limit,
    lambda_step,
    merit_decreases,
    mu_approaches_lambda,
    mu_step,
    reach_of_mu,
    small_z,
    stationary_limit,
    summable_steps,
)
from .claims import CannotJudge, Check

__all__ = [
    "CannotJudge",
    "Check",
    "approximate_descent",
    "audit",
    "augmented_identity",
    "bounded_lambda",
    "bounded_mu",
    "budget_bound",
    "certain_stall",
    "descent_lemma",
    "feasible_limit",
    "lambda_step",
    "merit_decreases",
    "mu_approaches_lambda",
    "mu_step",
    "reach_of_mu",
    "small_z",
    "stationary_limit",
    "summable_steps",
]
