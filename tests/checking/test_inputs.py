"""Problems as people type them, for both solvers."""

import math
import runpy

import autograd.numpy as np
import numpy as plain
import pytest
from autograd.extend import defvjp, primitive
from autograd.tracer import getval
from scipy import sparse

import plad_teach as pt

A, START = plain.array([[1.0, 1.0]]), [3.0, 0.5]
pytestmark = pytest.mark.filterwarnings("error")


def f(x):
    return np.sum(x**2)


def c(x):
    return x[0] + x[1] - 2


@pytest.fixture(params=["solve", "solve_adaptive"])
def solve(request):
    options = {"step": 0.05, "max_iter": 3000} if request.param == "solve" else {}

    def solve(f=f, c=c, X=None, x0=START, **more):
        return getattr(pt, request.param)(pt.Problem(f, c, X), x0, **options | more)

    return solve


SOLVED = {
    "integer start": {"x0": [3, 0]},
    "float32 tuple start": {"x0": tuple(plain.float32([3, 0]))},
    "scalar start": {"x0": 3, "f": lambda x: x**2, "c": lambda x: x - 1},
    "scalar start, indexed": {"x0": 3.0, "f": lambda x: x[0] ** 2, "c": lambda x: [x[0] - 1]},
    "matrix start": {"x0": [[3, 0], [1, 2]], "c": lambda x: np.sum(x, axis=1) - 2, "X": pt.Ball(0, 9)},
    "column start": {"x0": [[3], [0]], "c": lambda x: A @ x - 2},
    "c is a list": {"c": lambda x: [c(x)]},
    "c is a nested tuple": {"c": lambda x: ([c(x)], x[:1] - x[1:], 0)},
    "c is a column": {"c": lambda x: np.array([[c(x)], [x[0] - x[1]]])},
    "f is a list of one": {"f": lambda x: [f(x)]},
    "f is constant": {"f": lambda x: 0, "c": lambda x: x - 1},
    "the same constraint twice": {"c": lambda x: [c(x), c(x)]},
    "more constraints than variables": {"c": lambda x: [c(x), x[0] - 1, x[1] - 1]},
    "no constraints": {"f": lambda x: f(x - 1), "c": None},
    "an empty list of constraints": {"f": lambda x: f(x - 1), "c": lambda x: []},
    "None and inf in bounds": {"X": pt.Box([None, -np.inf], [5, None])},
    "a scalar bound": {"X": pt.Box(1), "c": None},
    "a fixed variable": {"X": pt.Box([1, None], [1, None])},
    "a start outside": {"X": pt.Box(0, 2), "x0": [50, -50]},
    "a projection in place": {"X": lambda x: plain.clip(x, 1, 2, out=x), "c": None},
}


@pytest.mark.parametrize("case", SOLVED)
def test_solved(solve, case):
    result = solve(**SOLVED[case])
    assert result.success and result.x == pytest.approx(1, abs=1e-6)
    assert result.x.shape == result.history.x.shape[1:] == (np.shape(SOLVED[case].get("x0", START)) or (1,))


def assigns(x):
    x[0] = 1
    return f(x)


def fills(x):
    out = np.zeros(1)
    out[0] = c(x)
    return out


def accumulates(x):
    out = np.zeros(2)
    out += x
    return out


@primitive
def cube(x):
    return x**3


defvjp(cube, lambda answer, x: lambda g: g * 9 * x)  # right at x = 3 only

REFUSED = {
    "A.dot": ({"c": lambda x: A.dot(x) - 2}, r"^c .*A @ x"),
    "a list in concatenate": ({"c": lambda x: np.concatenate([x[:1] - 1, [x[1] - 1]])}, r"^c .*np\.array"),
    "a list in hstack": ({"c": lambda x: np.hstack([x[:1] - 1, [x[1] - 1]])}, r"^c .*np\.array"),
    "a list in dot": ({"f": lambda x: np.dot([x[0], x[1]], x)}, r"^f .*np\.array"),
    "plain np.array": ({"c": lambda x: plain.array([c(x)])}, r"^c .*autograd\.numpy"),
    "plain np.where": ({"c": lambda x: plain.where(x > 0, x - 1, 0)}, r"^c .*autograd\.numpy"),
    "math": ({"f": lambda x: math.sqrt(x[0])}, r"(?s)^f .*np\.sqrt.*At: .*math\.sqrt"),
    "float": ({"c": lambda x: float(x[0]) - 1}, r"^c .*float\(x"),
    "x.dot": ({"f": lambda x: x.dot(x)}, r"^f .*x @ y"),
    "x.copy": ({"f": lambda x: f(x.copy())}, r"^f .*np\.array\(x\)"),
    "asarray": ({"f": lambda x: f(np.asarray(x))}, r"^f .*Leave it out"),
    "assignment": ({"f": assigns}, r"^f .*Build a new array"),
    "filling": ({"c": fills}, r"^c .*Build a new array"),
    "+=": ({"c": accumulates}, r"^c .*y = y \+ x"),
    "prod at zero": ({"f": np.prod, "x0": [3, 0]}, r"derivative of f is NaN.*x\[0\] \* x\[1\]"),
    "where": ({"f": lambda x: np.sum(np.where(x > 1, np.sqrt(x - 1), 0))}, "derivative of f is NaN"),
    "outside the domain": ({"c": lambda x: np.log(-x)}, "^c is NaN"),
    "==": ({"c": lambda x: x[0] + x[1] == 2}, "^c .*difference"),
    "<= in a list": ({"c": lambda x: [c(x), x[0] <= 2]}, "^c .*difference"),
    "== in an array": ({"c": lambda x: np.array([x[0] + x[1] == 2, x[0] - x[1]])}, "^c .*difference"),
    "== as a float": ({"c": lambda x: float(x[0] + x[1] == 2)}, "^c .*difference"),
    "== through where": ({"c": lambda x: [c(x), np.where(x[0] == 1, 0, 1)]}, "^c .*difference"),
    "rounding": ({"f": lambda x: np.sum(np.round(x**2, 6))}, "derivative of f is wrong"),
    "^": ({"f": lambda x: x[0] ^ 2}, r"^f .*\*\*2"),
    "the 1-norm": ({"f": lambda x: np.linalg.norm(x, 1)}, r"^f .*np\.abs"),
    "a sparse matrix": ({"c": lambda x: sparse.csr_array(A) @ x}, "^c .*toarray"),
    "a sphere as X": ({"X": lambda x: x / np.linalg.norm(x)}, "not convex"),
    "c changes length": ({"c": lambda x: c(x) if x[0] > 2 else [c(x), x[0] - 1]}, "^c "),
    "f is a vector": ({"f": lambda x: x**2}, r"^f returns 2 .*np\.sum"),
    "no return": ({"c": lambda x: None}, "^c .*return"),
    "complex": ({"f": lambda x: 1j * f(x)}, "^f must return real"),
    "two arguments": ({"f": lambda u, v: u + v}, "^f .*one argument"),
    "a short start": ({"x0": [1]}, "^c .*too few"),
    "NaN in the start": ({"x0": [1, None]}, "^x0"),
    "a ragged start": ({"x0": [1, [2, 3]]}, "^x0"),
    "a list of functions": ({"c": [c]}, "^c must be one function"),
    "pairs as X": ({"X": [(0, 1), (0, 1)]}, "pairs"),
    "pairs in a Box": ({"X": pt.Box([(0, 1), (0, None)])}, "pairs"),
    "a Box too long": ({"X": pt.Box([0, 0, 0])}, "shape"),
    "X is a test": ({"X": lambda x: np.all(x > 0)}, "not a projection"),
    "a hidden term": ({"f": lambda x: f(x) + 1e-2 * getval(x)[1] ** 3}, "derivative of f is wrong"),
    "a hidden term under an offset": ({"f": lambda x: 1e9 + getval(x)[1] * x[0]}, "derivative of f is wrong"),
    "a small hidden row": ({"c": lambda x: [1e8 * c(x), 1e-4 * getval(x)[0]]}, "derivative of c is wrong"),
    "right only at the start": ({"f": lambda x: cube(x[0])}, "derivative of f is wrong"),
    "hidden, from a corner": ({"f": lambda x: f(getval(x)), "x0": [0, 0], "X": pt.Box(0)}, "of f is wrong"),
    "a bad branch taken later": ({"f": lambda x: f(x) if x[0] > 1.1 else x.dot(x)}, "^f .*x @ y"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refused(solve, case):
    arguments, message = REFUSED[case]
    with pytest.raises(pt.ProblemError, match=message):
        solve(**arguments)


@pytest.mark.parametrize(
    "square", [lambda x: plain.dot(x, x), lambda x: plain.log(plain.exp(plain.sum(x**2)))]
)
def test_plain_numpy_is_solved_or_refused(solve, square):
    try:
        assert solve(f=square).x == pytest.approx(1, abs=1e-6)
    except pt.ProblemError as error:
        assert "autograd.numpy" in str(error)


@pytest.mark.parametrize(
    "bounds, message",
    [(([0, 3], [1, 2]), r"lower\[1\] = 3"), (((0, 5), (0, 5)), "pair"), (((0, None), (0, None)), "pair"),
     ((np.inf,), "empty"), (([0, 1], [1, 2, 3]), "shape"), ((np.nan,), "NaN"), (("low",), "numbers")],
)  # fmt: skip
def test_bad_boxes(bounds, message):
    with pytest.raises(pt.ProblemError, match=message):
        pt.Box(*bounds)


AWKWARD = {
    "huge": lambda x: 1e14 * f(x),
    "tiny": lambda x: 1e-14 * f(x),
    "offset": lambda x: 1e15 + f(x),
    "cancelling": lambda x: (1e11 + f(x)) - 1e11,
    "uneven": lambda x: 1e9 * x[0] ** 2 + 1e-9 * x[1] ** 2,
    "wiggly": lambda x: np.sum(np.sin(1e4 * x)),
    "rippled": lambda x: f(x) + np.sum(np.sin(1e6 * x)) / 1e6,
    "steep": lambda x: np.sum(np.exp(30 * x)),
    "kinked at the start": lambda x: np.sum(np.abs(x - np.array(START))),
    "a guarded ratio": lambda x: np.sum(np.sin(x) / np.where(x == 0, 1, x)),
    "flat on one side": lambda x: np.maximum(x[0] - 3.2, 0),
    "max": lambda x: np.maximum(x[0] - 2.5, x[1]),
    "near its domain's edge": lambda x: np.log(x[0] - 2.999) + np.sqrt(x[1]),
    "single precision": lambda x: f(x.astype(np.float32)),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_correct_but_awkward_functions_are_accepted(case):
    for x0 in (START, [3.1, 1e-7], [4, 7]):
        assert pt.solve(pt.Problem(AWKWARD[case], AWKWARD[case]), x0, max_iter=0).nit == 0


@pytest.mark.parametrize("X", [pt.Box(0, 1), pt.Ball(0, 1)])
def test_the_check_stays_in_X_and_its_cost_ignores_n(X):
    for n in (2, 5000):
        points = []

        def watched(x, points=points):
            points.append(getval(x))
            return np.sum(np.sin(x))

        pt.solve(pt.Problem(watched, X=X), np.ones(n), max_iter=0)
        assert 6 < len(points) <= 120 and all(np.allclose(X(x), x, rtol=0, atol=1e-15) for x in points)


def test_the_check_can_be_turned_off(solve):
    assert solve(f=lambda x: cube(x[0]), check_derivatives=False, max_iter=1).nit == 1


def test_the_check_can_be_turned_off_for_a_modified_method():
    problem = pt.Problem(lambda x: cube(x[0]), c)
    with pytest.raises(pt.ProblemError, match="check_derivatives=False"):
        pt.solve_modified(problem, START, max_iter=1)
    assert pt.solve_modified(problem, START, max_iter=1, check_derivatives=False).nit == 1


def test_a_nan_gradient_later_is_divergence(solve):
    result = solve(f=lambda x: f(x) + np.where(x[0] > 2, np.sqrt(x[0] - 2), 0))
    assert result.status == "diverged" and result.x[0] > 2 and "np.where" in result.message


@pytest.mark.parametrize(
    "arguments",
    [{"c": lambda x: [x[0] - 1, x[0] - 2]}, {"c": lambda x: np.sqrt(f(x) + 1), "x0": [1, 0]},
     {"X": pt.Box(2, 3)}, {"X": pt.Ball(0, 1)}, {"c": lambda x: [c(x), c(x) - 1e-3]}],
)  # fmt: skip
def test_infeasible(solve, arguments):
    result = solve(**arguments)
    assert not result.success and "looks infeasible" in result.message


@pytest.mark.parametrize("c", [lambda x: x[0] ** 3 - 1, lambda x: x[0] ** 3 - 3 * x[0] + 3])
def test_a_distant_solution_is_not_called_infeasible(solve, c):
    assert "infeasible" not in solve(c=c, x0=[0.9, 0], max_iter=5).message


@pytest.mark.parametrize("c", [lambda x: x[1], c])
def test_unbounded(solve, c):
    result = solve(f=lambda x: x[0], c=c)
    assert not result.success and "unbounded" in result.message


def test_slacks_read_back(solve):
    bigger, y0 = pt.add_slacks(pt.Problem(f, lambda x: x[0] - x[1]), lambda x: [-c(x), x[0] - 9], [3, 0])
    assert list(y0) == [3, 0, 1, 6]
    answer = bigger.read(solve(bigger.f, bigger.c, bigger.X, y0))
    assert np.concatenate(answer[:4]) == pytest.approx([1, 1, 0, 8, 0, 2, 0], abs=1e-6)
    assert list(answer.active) == [True, False]


def test_slacks_keep_a_matrix_and_a_ball():
    problem = pt.Problem(lambda x: -np.sum(x), X=pt.Ball(0, 2))
    bigger, y0 = pt.add_slacks(problem, lambda x: x[0, 0], np.ones((2, 2)))
    x = bigger.read(pt.solve_adaptive(bigger, y0)).x
    assert x == pytest.approx(np.array([[0, 1], [1, 1]]) * 2 / 3**0.5, abs=1e-6)


@pytest.mark.parametrize("g", [lambda x: x[0] <= 1, lambda x: A.dot(x), [c]])
def test_a_bad_inequality_is_called_g(g):
    with pytest.raises(pt.ProblemError, match="^g "):
        pt.add_slacks(pt.Problem(f), g, START)


@pytest.mark.parametrize("folder", ["numpy", "plad_teach", "homework"])
def test_the_hint_quotes_the_users_line_and_never_ours(tmp_path, folder):
    (file := tmp_path / folder / "mine.py").parent.mkdir()
    file.write_text("import plad_teach as pt\ndef f(x):\n    return pt.update_mu(x, 'mu', 1, 1)\n")
    with pytest.raises(pt.ProblemError, match="At: return pt.update_mu"):
        pt.solve(pt.Problem(runpy.run_path(file)["f"]), START)
