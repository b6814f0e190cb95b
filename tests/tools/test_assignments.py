"""The assignments' tests pass right answers and fail wrong ones, and the students' copies say enough."""

import json
import re
import shutil
import tomllib
from importlib.metadata import requires

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from plad_teach.exercises import grade
from tools import address

from ..helpers import ROOT

SOURCES = sorted((ROOT / "course" / "source").glob("*/*.ipynb"))
SEEDS = (1, 7, 2024)
HIDDEN = re.compile(r"### BEGIN HIDDEN TESTS\n(.*?)### END HIDDEN TESTS", re.DOTALL)


def cells_of(path):
    cells = json.loads(path.read_text("utf-8"))["cells"]
    return {cell["metadata"]["nbgrader"]["grade_id"]: "".join(cell["source"]) for cell in cells}


QUESTIONS = {
    key.removesuffix("_test"): cells
    for cells in map(cells_of, SOURCES)
    for key in cells
    if key.endswith("_test")
}
ROUND = "pt.Problem(lambda x: {}, lambda x: {}), {}".format
OPTIMALITY = "np.linalg.norm(x - project(x - g))"
NOT_OPTIMALITY = [
    *(f"np.linalg.norm(x - project(x - {t} * g)) / {t}" for t in ("step", 1e-6, 0.5, 2)),
    *(f"np.linalg.norm(x - project(x - g), {order})" for order in (1, "np.inf")),
    *(f"{OPTIMALITY} / max(1, np.linalg.norm({scale}))" for scale in "xg"),
    f"{OPTIMALITY} ** 2", f"{OPTIMALITY} / len(x) ** 0.5", f"{OPTIMALITY} / step",
    "np.linalg.norm(x - project(x - g / step))", "np.linalg.norm(g[x != project(x - g)])",
    "np.linalg.norm(x - project(x - gradient(x, mu)))",
    "np.linalg.norm(x - project(x - gradient(x, mu + rho * c(x))))",
]  # fmt: skip
NOT_FEASIBILITY = [
    "abs(c(x)).max()", "abs(c(x)).sum()", "c(x) @ c(x)", "np.linalg.norm(lam - mu) / rho",
    "np.linalg.norm(c(x)) / max(1, np.linalg.norm(x))", "np.linalg.norm(np.maximum(c(x), 0))",
]  # fmt: skip

# A pair is an edit to the model answer. A string is an expression to return in its place.
RIGHT = {
    "project_halfspace": ["y.copy() if np.dot(a, y) < b else y + (b - np.dot(a, y)) * a / np.sum(a**2)"],
    "project_simplex": [
        "np.maximum(y - __import__('scipy.optimize').optimize.brentq("
        "lambda t: np.maximum(y - t, 0).sum() - total, y.min() - total - 1, y.max(), xtol=1e-13), 0)"
    ],
    "lagrangian_gradient": ["H[0] @ x + h[0] + sum(w * (M @ x + v) for w, M, v in zip(lam, H[1:], h[1:]))"],
    "short_step": [("gap @ gap", "np.linalg.norm(gap) ** 2")],
    "algorithm1": [
        ("< tol", "<= tol"), ("< tol", "< tol * (1 + 1e-7)"), ("< tol", "< tol * (1 - 1e-7)"),
        ("mu + rho * c(x), r * delta", "(mu / rho + c(x)) * rho, delta0 * r ** (k + 1)"),
    ],
    "path_slack": [
        "[delta[:k].sum() / 2 - sum(map(np.linalg.norm, mu[1 : k + 1] - mu[:k])) for k in range(len(mu))]"
    ],
    "sharper_slack": [("(1 + 1 / theta) * delta[:-1] ** 2 / 4", "(theta + 1) / theta / 4 * delta[:-1] ** 2")],
    "lipschitz_on_ball": [("np.linalg.norm(H, 2, axis=(1, 2))", "np.linalg.svd(H)[1][:, 0]")],
    "split_change": [("return np.diff(", "return (lambda R: (R[1] - R[0], R[2] - R[1], R[3] - R[2]))(")],
    "failures": [
        "np.where(np.isnan(slack) | (slack + 1e-14 * size < 0))[0]",
        "np.where(np.isnan(slack) | (slack / size < -1e-14))[0]",
    ],
    "plane_solution": ["[p + a * (b - a @ p) / np.sum(a**2), float((a @ p - b) / np.sum(a**2))]"],
    "resting_violation": ["((a @ p - b) / (a @ a) - mu) / (rho + 1 / (a @ a))"],
    "breaking_b": ["a @ p + gap + np.sum(a**2) * (rho * gap + 0.5 * delta0 / (1 - r))"],
    "steady_mu": ["mu + (lam - mu) * min(1, delta / 2 / max(np.linalg.norm(lam - mu), 1e-300))"],
    "solve_in_rounds": [("not result.success", "result.status != 'converged'")],
    "loaded_die": [("x @ np.log(x)", "np.sum(x * np.log(x) - x)"), ("1e-12", "1e-6")],
    "nearest_on_ellipsoid": [("(problem, p)", "(problem, p / np.linalg.norm(p / axes))")],
    "portfolio": [("x @ B @ x", "0.5 * np.dot(x, np.dot(B, x))")],
    "recover_multipliers": [
        "-np.linalg.pinv(jacobian.T[x > 0]) @ gradient[x > 0]",
        "__import__('scipy.linalg').linalg.lstsq(jacobian.T[x > 0], -gradient[x > 0])[0]",
    ],
    "my_problem": [
        ROUND("x @ np.array([1.0, 2, 3])", "x**2 @ np.array([1.0, 3, 2]) - 1", "[1, 1, 1]"),
        ROUND("x @ (2 * np.eye(3) - np.eye(3, k=1)) @ x", "x @ x - 1", "[1, 1, 1]"),
        ROUND("np.sum(x**4) + x[0]", "x @ x - 2", "[-2, 1, 1]"),
        ROUND("x[0] ** 2 + 2 * x[1] ** 2 + (x[2] - 1) ** 2", "x[0] * x[1] - 1", "[2, 2, 0]"),
        ROUND("np.sum((x - 1) ** 2)", "x[0, 0] * x[1, 1] - x[0, 1] * x[1, 0] - 1", "2 * np.eye(2)"),
        "pt.Problem(lambda x: -np.sum(np.log(x)), lambda x: np.sum(x**3) - 1, pt.Box(1e-3)), np.ones(3)",
        "pt.add_slacks(pt.Problem(lambda x: x @ x), lambda x: 1 - x[0] * x[1] * x[2], [0.5, 0.5, 0.5])",
    ],
}  # fmt: skip
WRONG = {
    "project_halfspace": [("max(a @ y - b, 0)", "abs(a @ y - b)")],
    "project_simplex": [
        ("- total", "- 1"), ("np.sort(y)[::-1]", "y"),
        ("return np.maximum", "return y if y.sum() == total else np.maximum"),
    ],
    "lagrangian_gradient": [("H @ x", "np.einsum('kii->ki', H) * x")],
    "short_step": [("gap @ gap", "gap * gap"), ("return project(", "return (")],
    "algorithm1": [
        ("x - project(x - g)", "g"), ("project(x - step * g)", "x - step * g"), ("project(x0)", "x0"),
        ("if success or", "if (success and k > 0) or"), ("k, success", "k, success and k < max_iter"),
        ("x - project(x - g)", "(x - project(x - step * g)) / step * 2"), ("r * delta", "delta"),
        *((OPTIMALITY, near_miss) for near_miss in NOT_OPTIMALITY),
        *(("np.linalg.norm(c(x))", near_miss) for near_miss in NOT_FEASIBILITY),
    ],
    "path_slack": [("axis=1", "ord=1, axis=1")],
    "sharper_slack": [("1 / theta", "theta"), ("delta[:-1] ** 2", "delta[:-1]")],
    "lipschitz_on_ball": [("np.linalg.norm(H, 2, axis=(1, 2))", "abs(H).max(axis=(1, 2))")],
    "split_change": [("(2 * rho)", "2 * rho")],
    "failures": [
        ("not slack[k] >=", "slack[k] <"), ("1e-14", "1e-12"),
        ("1e-14", "2e-14"), ("1e-14", "5e-15"), (">=", ">"), ("if not", "if np.isinf(slack[k]) or not"),
    ],
    "plane_solution": [("a @ p - b", "-b")],
    "resting_violation": [("rho * (a @ a)", "a @ a")],
    "breaking_b": [("(1 - r)", "r")],
    "steady_mu": [
        "pt.Ball(mu, delta / 2)(lam)", "pt.Box(mu - delta / 2, mu + delta / 2)(lam)",
        "mu + pt.Problem(sum, X=pt.Ball(0, delta / 2)).project(lam - mu)", ("<= delta / 2", "<= delta"),
        ("distance <= delta / 2", "abs(lam - mu).max() <= delta / 2"),
        ("distance <= delta / 2", "distance**2 <= delta / 2"),
        ("return lam", "return mu if distance < 0.01 else lam"),
    ],
    "solve_in_rounds": [
        ("mu0=result.lam", "mu0=result.mu"), ("not result.success and ", ""), ("x0, **", "0 * x0, **"),
        ("not result.success", "result.feasibility >= options['tol']"),
        ("not result.success", "result.optimality >= options['tol']"),
        ("**options, lam0=result.lam, mu0=result.lam",
         "**(options.update(lam0=result.lam, mu0=result.lam) or options)"),
    ],
    "loaded_die": [
        ("x @ np.log(x)", "x @ x"), ("1e-12", "1e-3"), ("faces @ x", "np.arange(1, len(x) + 1) @ x"),
    ],
    "nearest_on_ellipsoid": ["axes * p / np.linalg.norm(p)"],
    "portfolio": [
        (", pt.Box(0)", ""), ("returns @ x", "np.sort(returns) @ x"),
        ("    problem =", "    w = np.linalg.inv(B).sum(axis=1)\n"
         "    if returns @ w / w.sum() >= target: return w / w.sum()\n    problem ="),
    ],
    "recover_multipliers": [
        ("x > 0", "x >= 0"), ("x > 0", "x > 1e-8"), ("x > 0", "~np.isclose(x, 0)"),
        ("return ", "J = jacobian[:, free]; (a, b), (_, d) = J @ J.T\n"
         "    return np.array([[-d, b], [b, -a]]) @ J @ gradient[free] / (a * d - b * b) "
         "if sum(free) > 1 else "),
    ],
    "my_problem": [
        "pt.Problem(lambda x: np.sum(x), lambda x: x @ x - 2, pt.Box(-3, 3)), [2, 0, 0]",
        ROUND("3 * np.sum(x) + 1", "5 - np.sum(x**2)", "[2, 0, 1, 0, 3]"),
        ROUND("x[0] + x[1]", "x[:2] @ x[:2] - 2", "[2, 0, 0, 0]"),
        ROUND("x[0] + x[1] + x[2]", "x[:3] @ x[:3] - 2", "[2, 0, 0, 0]"),
        ROUND("x[1] + x[2] + x[0] ** 2", "x[1:] @ x[1:] - 2", "[1, 2, 0]"),
        ROUND("x[0] + x[1]", "[x[:2] @ x[:2] - 2, x[2] - 1]", "[2, 0, 0]"),
        ROUND("np.sum((x - 3) ** 2)", "np.sum((x / np.arange(1, 4)) ** 2) - 1", "[3, 3, 3]"),
        ROUND("-x @ np.diag([1.0, 2, 3]) @ x", "x @ x - 1", "[1, 1, 1]"),
        ROUND("x @ x", "np.sum(x) - 1", "[1, 1, 1]"),
        "pt.examples.qcqp.problem, pt.examples.qcqp.x0",
        "pt.examples.Chain(links=6, length=2.5).problem, pt.examples.Chain(links=6).x0",
    ],
}  # fmt: skip


def written(name, change):
    model = QUESTIONS[name][name]
    if isinstance(change, str):
        return f"{model.splitlines()[0]}\n    return {change}"
    assert change[0] in model
    return model.replace(*change)


def mark(name, answer, seed, **replaced):
    """Run a question's test with no other answer defined."""
    space = {"__name__": "__main__"}
    exec(QUESTIONS[name]["numbers"], space)
    space.update(SEED=seed, **replaced)
    exec(answer, space)
    exec(QUESTIONS[name][f"{name}_test"], space)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", QUESTIONS)
def test_right_answers_pass(name, seed):
    for answer in (QUESTIONS[name][name], *(written(name, change) for change in RIGHT[name])):
        mark(name, answer, seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", QUESTIONS)
def test_wrong_answers_fail_the_hidden_test(name, seed):
    for answer in [written(name, change) for change in WRONG[name]]:
        with pytest.raises(AssertionError, match="not right yet|write it yourself"):
            mark(name, answer, seed, expect=lambda *_, **__: None)
            pytest.fail(f"This passed:\n{answer}")


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", QUESTIONS)
def test_each_listed_mistake_fails_with_its_own_hint(name, seed):
    calls = []
    spies = {
        "grade": lambda _, *given, **options: calls.append((given, options)),
        "expect": lambda *_, **__: 0,
    }
    mark(name, QUESTIONS[name][name], seed, **spies)
    [(given, options)] = calls
    assert len(options["mistakes"]) >= 4
    for hint, mistake in options["mistakes"].items():
        with pytest.raises(AssertionError, match=f"Likely mistake: {re.escape(hint)}$"):
            grade(mistake, *given, **options | {"own_work": False})
            pytest.fail(f"This passed: {hint}")


@pytest.mark.parametrize("seed", range(10))
def test_an_optimality_scaled_by_the_step_gets_its_own_hint(seed):
    answer = written("algorithm1", (OPTIMALITY, "np.linalg.norm(x - project(x - step * g)) / step"))
    with pytest.raises(AssertionError, match=r"Likely mistake: its optimality is .*/step"):
        mark("algorithm1", answer, seed)


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_hidden_test_comes_first_so_that_its_hint_is_reached(name):
    assert HIDDEN.match(QUESTIONS[name][f"{name}_test"])


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_visible_test_stands_alone_and_the_stated_tolerance_is_the_one_used(name):
    cells, space = QUESTIONS[name], {"__name__": "__main__"}
    exec("\n".join([cells["numbers"], cells[name], HIDDEN.sub("", cells[f"{name}_test"])]), space)
    used = re.search(r'tolerance(?:=|": )1e-(\d+)', cells[f"{name}_test"])
    stated = {"failures": "none", "my_problem": "$10^{-6}$"}.get(name, f"$10^{{-{used[1] if used else 9}}}$")
    assert f"Tolerance: {stated}" in cells[f"{name}_question"]


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_a_copy_installs_as_a_chapter_does_and_says_how_to_hand_in(path):
    cells, chapter = cells_of(path), json.loads((ROOT / "book" / "00_welcome.ipynb").read_text("utf-8"))
    assert list(cells)[:3] == ["intro", "install", "numbers"]
    assert cells["install"] in ["".join(cell["source"]) for cell in chapter["cells"]]
    assert "Any file name will do" in cells["intro"] and "| Evidence | 25% |" in cells["written_question"]


def brought_in_by(lines):
    """The names of these requirements, and of all that they require in turn."""
    seen, waiting = set(), [(line, "") for line in lines]
    while waiting:
        line, extra = waiting.pop()
        need = Requirement(line)
        if need.marker is None or need.marker.evaluate({"extra": extra}):
            new = {(canonicalize_name(need.name), each) for each in ("", *need.extras)} - seen
            seen |= new
            waiting += [(further, each) for name, each in new for further in requires(name) or []]
    return {name for name, _ in seen}


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_a_copy_says_which_packages_the_marker_has(path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    declared = [*project["dependencies"], *extras["chapters"], *extras["course"]]
    sentences = re.search(r"The marker has (.*?)\. Do not count on (.*?)\. ", cells_of(path)["intro"])
    present, absent = (set(re.findall("`(.*?)`", sentence)) for sentence in sentences.groups())
    assert {Requirement(line).name for line in extras["chapters"]} <= present
    assert present <= {project["name"], *(Requirement(line).name for line in declared)}
    assert absent and not absent & brought_in_by(declared)


def test_the_address_is_stamped_into_the_assignments(tmp_path):
    shutil.copy(ROOT / "_config.yml", tmp_path)
    copy = shutil.copytree(ROOT / "course" / "source", tmp_path / "course" / "source")
    address.set_address(tmp_path, "https://github.com/OWNER/NAME", "term")
    for path in SOURCES:
        before, after = cells_of(path), cells_of(copy / path.parent.name / path.name)
        assert 'ADDRESS = "https://github.com/OWNER/NAME@term"' in after["install"]
        assert [key for key in before if before[key] != after[key]] == ["install"]


def test_a_faulty_problem_is_told_of_no_numerical_error():
    answer = written("my_problem", "pt.Problem(lambda x: x @ x, lambda x: np.sum(x) - 1), [1, 1, 1]")
    with pytest.raises(AssertionError, match=r"(?s)yet: [^\n]*every requirement.*constraints are linear"):
        mark("my_problem", answer, 4)
