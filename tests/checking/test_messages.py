"""A message names the true cause, gives advice only on evidence, and stays away from correct problems."""

import importlib
import math

import autograd.numpy as np
import numpy as plain
import pytest
from autograd.tracer import getval
from scipy import linalg, special, stats

import plad_teach as pt
from plad_teach.checking import pitfalls
from plad_teach.checking.inputs import check_problem
from plad_teach.examples import testset

pytestmark = pytest.mark.filterwarnings("error")
FLAT = plain.array([1.0, 2.0, 4.0])
COLUMN, ROW, A = FLAT.reshape(3, 1), FLAT.reshape(1, 3), plain.arange(9.0).reshape(3, 3)


def check(role, function, x0=FLAT):
    """Check a function as f (summed), as c, as g, or as f beside an inequality."""
    if role == "g":
        return check_problem(*pt.add_slacks(pt.Problem(np.sum), function, x0), True)
    if role == "c":
        return check_problem(pt.Problem(np.sum, function), x0, True)
    problem = pt.Problem(lambda x: np.sum(function(x) ** 2))
    return check_problem(*((problem, x0) if role == "f" else pt.add_slacks(problem, np.sum, x0)), True)


def refusal(function, x0=FLAT):
    with pytest.raises(pt.ProblemError) as caught:
        check("c", function, x0)
    return str(caught.value).splitlines()[0]


def pairwise(x):
    column = FLAT[:, None]
    return x - column


ROLES = ["f", "c", "g", "f with slacks"]
ACCIDENTS = [
    (lambda x: x - FLAT, COLUMN),
    (lambda x: x - COLUMN, FLAT),
    (lambda x: x * COLUMN, ROW),
    (lambda x: A @ x - FLAT, COLUMN),
    (lambda x: A.T @ x - COLUMN, FLAT),
    (lambda x: A @ x.reshape(3, 1) - FLAT, FLAT),
    (lambda x: np.exp(x[1:]) / FLAT[1:], COLUMN),
    (lambda x: np.array([x[0], x[1] ** 2]) - [1, 2], COLUMN),
]
MEANT = [
    (lambda x: x[:, None] - x, FLAT),
    (lambda x: np.exp(x.reshape(-1, 1)) - FLAT, FLAT),
    (lambda x: x - 2 * FLAT[:, None], FLAT),
    (pairwise, FLAT),
    (lambda x: x - x.T, COLUMN),
    (lambda x: x - COLUMN.T, COLUMN),
    (lambda x: A @ x - COLUMN, COLUMN),
    (lambda x: x - FLAT, ROW),
    (lambda x: A * x, COLUMN),
    (lambda x: x * FLAT - COLUMN, A),
    (lambda x: np.sum(x, axis=1, keepdims=True) - np.sum(x, axis=0), A),
    (lambda x: np.exp(-COLUMN * x), FLAT[:2]),
]


@pytest.mark.parametrize("role", ROLES)
@pytest.mark.parametrize("function, x0", ACCIDENTS)
def test_broadcasting_by_accident_warns_once(role, function, x0):
    with pytest.warns(UserWarning, match=f"^{role[0]} combines shapes .*np.ravel") as caught:
        check(role, function, x0)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("role", ROLES)
@pytest.mark.parametrize("function, x0", MEANT)
def test_broadcasting_on_purpose_is_silent(role, function, x0):
    check(role, function, x0)


def test_pairs_keep_their_reading_and_show_both():
    both = r"0 ≤ x\[0\] ≤ 7 and 1 ≤ x\[1\] ≤ 9.*0 ≤ x\[0\] ≤ 1 and 7 ≤ x\[1\] ≤ 9.*silence.*lower=\[0, 1\]"
    with pytest.warns(UserWarning, match=both):
        box = pt.Box((0, 1), (7, 9))
    assert list(box.lower) == [0, 1] and list(box.upper) == [7, 9]


@pytest.mark.parametrize("sides", [([-1, 1], [2, 3]), ((0, None), (1, None)), ((None, 1), (0, 5)), ((0, 1),)])
def test_other_pairs_warn_unless_named(sides):
    with pytest.warns(UserWarning, match="pairs"):
        pt.Box(*sides)
    pt.Box(**dict(zip(["lower", "upper"], sides)))
    pt.Box(*map(plain.array, sides))


@pytest.mark.parametrize(
    "sides", [((0, 0), (1, 2)), ((0, 1), (1, 2)), ((1, 0), (2, 3)), ([0, None], [1, None]), ([0, 1],), (0, 1)]
)
def test_ordinary_boxes_are_silent(sides):
    pt.Box(*sides)


def test_extra_arguments():
    def risk(w, V):
        return w @ V @ w

    for x0 in (FLAT, FLAT[:2]):
        assert refusal(risk, x0).endswith("bind V first: lambda x: risk(x, V).")
    assert "per variable, write lambda x: c(x[0], x[1])." in refusal(lambda x, y: x * y, FLAT[:2])
    assert "x[1]" not in refusal(lambda x, y: x * y)
    assert refusal(lambda x, *, p: x**p).endswith("lambda x: c(x, p=p).")
    assert refusal(lambda x, a, *, p: a * x**p).endswith("lambda x: c(x, a, p=p).")
    assert "one argument" not in refusal(lambda x: risk(x))
    with pytest.raises(pt.ProblemError, match=r"^f .*risk\(x, V\)"):
        pt.solve(*pt.add_slacks(pt.Problem(risk), np.sum, FLAT))


def nested(x):
    return np.sum(
        np.exp(x)
        + np.interp(
            x, [0, 9], [0, 1]
        )
    )  # fmt: skip


@pytest.mark.parametrize(
    "function, call",
    [
        (lambda x: np.sum(special.entr(x)), "`special.entr(x)`"),
        (lambda x: 1 + np.gradient(x, 0.1), "`np.gradient(x, 0.1)`"),
        (lambda x: linalg.expm(np.diag(x)), "`linalg.expm(np.diag(x))`"),
        (lambda x: stats.gamma.cdf(x, 2), "`stats.gamma.cdf(x, 2)`"),
        (lambda x: np.linalg.norm(A * x, 1), "`np.linalg.norm(A * x, 1)`"),
        (lambda x: np.mean(x) + np.median(x), "`np.median(x)`"),
        (nested, "`np.interp( x, [0, 9], [0, 1] )`"),
        (eval("lambda x: special.entr(x)"), "entr"),
        (eval("lambda x: np.cumprod(x)"), "cumprod"),
    ],
)
def test_the_call_is_named_without_advice(function, call):
    assert refusal(function) == f"c cannot be used: autograd cannot follow {call}."


@pytest.mark.parametrize(
    "wrong, advice, right",
    [
        (lambda x: np.pad(x, 1), 'mode="constant"', lambda x: np.pad(x, 1, mode="constant")),
        (lambda x: np.linalg.norm(A * x, 2), "svd", lambda x: np.linalg.svd(A * x, compute_uv=False)[0]),
        (lambda x: np.linalg.norm(x, 1), "np.sum(np.abs(x))", lambda x: np.abs(x).sum()),
        (lambda x: np.copy(x), "np.array(x)", lambda x: np.array(x)),
        (lambda x: x.tolist(), "list(x)", lambda x: list(x)),
        (lambda x: x.item(0), "x[0]", lambda x: x[0]),
        (lambda x: np.exp([x[0], x[1]]), "not the list", lambda x: np.exp(np.array([x[0], x[1]]))),
        (lambda x: plain.linalg.det(A + np.diag(x)), "autograd.numpy", lambda x: np.linalg.det(np.diag(x))),
        (lambda x: math.log(x[0] - 9), "domain", lambda x: np.log(x[0])),
        (lambda x: np.linalg.norm(x - FLAT) ** 2, "np.sum(r**2)", lambda x: np.sum((x - FLAT) ** 2)),
    ],
)
def test_the_advice_works(wrong, advice, right):
    assert advice in refusal(wrong)
    check("c", right)


@pytest.mark.parametrize("name", pitfalls._IN_AUTOGRAD_SCIPY)
def test_autograd_has_the_special_functions_that_we_recommend(name):
    check("c", getattr(importlib.import_module("autograd.scipy.special"), name), FLAT / 9)
    assert "autograd.scipy.special import logsumexp" in refusal(lambda x: special.logsumexp(x))


@pytest.mark.parametrize("text", ["math domain error", "expected a nonnegative input, got -1.0"])
def test_both_wordings_of_a_domain_error(text):
    assert "outside its domain" in str(pitfalls.translate("f", ValueError(text)))


def test_only_an_index_into_x_blames_x0():
    assert "too few" in refusal(lambda x: x[3])
    assert "too few" not in refusal(lambda x: x[0] * A[3])
    assert "np.ravel(x0)" in refusal(lambda x: x[1], ROW)


@pytest.mark.parametrize("entry", testset.ALL, ids=lambda entry: entry["name"])
def test_odd_units_are_accepted(entry):
    problem, x0 = testset.build(entry)
    for scale, size in [(1e-9, 1e-6), (1e12, 1e-6), (1, 1e-3), (1e-9, 1e8), (1e12, 1e8)]:
        scaled = pt.Problem(
            lambda y, scale=scale, size=size: scale * problem.f(y / size),
            lambda y, size=size: problem.c(y / size),
        )
        check_problem(scaled, size * x0, True)


@pytest.mark.parametrize("size", [1e-6, 1, 1e8])
@pytest.mark.parametrize("scale", [1e-9, 1e12])
def test_odd_units_hide_no_wrong_derivative(scale, size):
    with pytest.raises(pt.ProblemError, match="is wrong"):
        check("c", lambda x: scale * (x[0] / size) * (getval(x)[1] / size), size * FLAT)


def test_a_smooth_function_is_traced_three_times():
    traced = []
    check("c", lambda x: traced.append(x is not getval(x)) or np.sin(x))
    assert sum(traced) == 3 and len(traced) == 8


@pytest.mark.parametrize("side", [-1, 1])
def test_a_term_hidden_on_one_side_of_the_start_is_found(side):
    with pytest.raises(pt.ProblemError, match="is wrong"):
        check("c", lambda x: 3 * x + np.maximum(side * (getval(x) - 1), 0), [1.0])
