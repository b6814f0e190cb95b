"""The recorded JavaScript, run in Chromium, against `pt.solve` and the lemmas' own checks."""

import autograd.numpy as np
import numpy as plain
import pytest
from autograd.extend import defvjp, primitive
from autograd.scipy.special import gammaln
from autograd.tracer import getval

import plad_teach as pt
from plad_teach import lemmas, widgets
from plad_teach.arrays import norm
from plad_teach.examples import Chain, mpcc, shifted, two_circles
from plad_teach.widgets._showing.spec import scene_json, spec_of

from ...helpers import run
from ..figures.test_explorers import MAKERS

RUN = """([program, values, ks]) => {
  const scene = eval(program).run(values);
  const data = { ...scene.data, ...scene.current?.(Infinity) };
  return { data, result: scene.result, captions: ks.map((k) => scene.caption(k)) };
}"""


@pytest.fixture(scope="module")
def in_browser(browser):
    page = browser.new_page()

    def in_browser(explorer, ks=(), **values):
        assert explorer.program, spec_of(explorer)["note"]
        values = {control.name: float(control.value) for control in explorer.controls} | values
        return page.evaluate(RUN, [explorer.program, values, list(ks)])

    yield in_browser
    page.close()


@pytest.mark.parametrize("name", ["two_circles", "qcqp", "mpcc"])
def test_iterates_and_verdicts_on_random_settings(in_browser, name):
    e, explorer, rng = getattr(pt.examples, name), getattr(widgets, name)(), plain.random.default_rng(0)
    verdicts = set()
    for r in (0.999, 0.999, 0.99, 0.9, 0.7, 0.5, 1):
        settings = {
            "step": e.options["step"] * rng.uniform(0.6, 1.2), "r": r, "delta0": rng.uniform(0.3, 0.8),
            "alpha": 10 ** rng.uniform(1, 4), "beta": rng.uniform(0.5, 0.9),
        }  # fmt: skip
        x0 = e.x0 * rng.uniform(0.5, 1, e.x0.size)
        real = pt.solve(e.problem, x0, **settings, max_iter=700)
        page = in_browser(explorer, **settings, **{f"x{i + 1}": entry for i, entry in enumerate(x0)})
        assert page["result"]["status"] == real.status and abs(page["result"]["nit"] - real.nit) <= 1
        assert page["result"]["x"] == pytest.approx(real.x, abs=1e-8)
        for line, series in (("mu2", real.history.mu[:, 1]), ("L", real.history.lagrangian)):
            assert page["data"][line]["y"][:100] == pytest.approx(series[:100], rel=1e-9, abs=1e-9)
        verdicts.add(real.status)
    assert "converged" in verdicts and len(verdicts) > 1


@pytest.mark.parametrize("make", MAKERS)
def test_every_figure_of_the_book_is_the_same_in_python_and_in_the_page(in_browser, make):
    explorer = make()
    values = {each.name: each.value + 0.02 * (each.low - each.value) for each in explorer.controls}
    page, kernel = in_browser(explorer, (0, 7), **values), scene_json(explorer, values)
    assert page["data"].keys() == kernel["data"].keys()
    for name, line in kernel["data"].items():
        for axis, series in line.items():
            found, wanted = (
                plain.array(each[:40], dtype=float) for each in (page["data"][name][axis], series)
            )
            assert found == pytest.approx(wanted, rel=1e-7, abs=1e-9, nan_ok=True), name
    assert page["captions"] == [kernel["captions"][min(k, len(kernel["captions"]) - 1)] for k in (0, 7)]
    assert {line.name for panel in explorer.panels for line in panel.lines} <= page["data"].keys()


def test_the_figures_of_the_lemmas_agree_with_their_checks(in_browser):
    data = in_browser(widgets.descent())["data"]
    check = lemmas.approximate_descent(run(two_circles, max_iter=150), 1626, 14.3246)
    assert data["slack"]["y"][1:] == pytest.approx(check.slack)
    assert [k for k, y in zip(*data["failed"].values()) if np.isfinite(y)] == check.violations == [0]
    bound = in_browser(widgets.mu_budget())["data"]["bound"]["y"]
    assert bound[:200] == pytest.approx(lemmas.bounded_mu(run(shifted(10))).rhs[:200])


@pytest.mark.parametrize("r, length, words", [(0.999, 3.0, "true length"), (0.9, 4.18, "come to rest")])
def test_the_chain_hangs_or_stays_stretched(in_browser, r, length, words):
    page = in_browser(widgets.hanging_chain(), [3000], r=r)
    assert Chain().stretched_length(np.reshape(page["result"]["x"], (9, 2))) == pytest.approx(
        length, abs=0.005
    )
    assert words in page["captions"][0]["text"]


def test_mu_stays_in_every_disc(in_browser):
    data = in_browser(widgets.mu_plane())["data"]
    mu = np.array([data["mu"]["x"], data["mu"]["y"]])
    for k in (0, 5, 20):
        radius = np.ptp(data["disc"]["x"][k]) / 2
        assert radius == pytest.approx(5 * 0.9**k) and np.hypot(*(mu[:, k:] - mu[:, [k]])).max() <= radius


@primitive
def cube(x):
    return x**3


defvjp(cube, lambda _, x: lambda g: 3 * g * x**2)
A = plain.array([[2.0, 0.5, 0], [0.5, 1, 0.2], [0, 0.2, 3]])


def line(x):
    return x[0] + x[1] - 1


class Halved(pt.Problem):
    def project(self, x):
        return super().project(x) / 2

    def linearize(self, x):
        f_x, c_x, gradient_at = super().linearize(x)
        return f_x, c_x, lambda lam: gradient_at(lam) / 2


INNER = pt.Problem(line, X=lambda x: plain.array([x[0], pt.Box(0.5, 2)(x)[1]]))
RECORDED = {
    "a subclass": (Halved(lambda x: x @ x, line, lambda x: 2 * pt.Ball([1, 1], 1)(x)), [1, 2], {}),
    "the package, from a reader's functions": (
        pt.Problem(lambda x: x @ x, line, lambda x: INNER.project(pt.Ball([0, 0], 2)(x))),
        [3, 1],
        {"update_mu": lambda lam, mu, delta, rho: pt.update_mu(lam, mu, delta / (1 + norm(lam)), rho)},
    ),
    "a long list, with constants": (
        pt.Problem(lambda x: np.sum(np.maximum(np.sin(np.array([1, *(x[0] / k for k in range(1, 50))])), 0))),
        [1],
        {},
    ),
    "truths": (
        pt.Problem(lambda x: np.sum(((x > 0) + (x > 1)) * x**2) + np.sum(x > 0) * x[0]),
        [3, 2],
        {"max_iter": 5},
    ),
    "matrices": (pt.Problem(lambda x: x @ A @ x + np.dot(A[0], x), lambda x: (A @ x)[:2] - 1), [1, 2, 3], {}),
    "functions": (
        pt.Problem(
            lambda x: np.sum(np.exp(x) + np.tanh(x) ** 2) - np.log(x[0]) + np.mean(np.sin(x)),
            line,
            pt.Box(0.1),
        ),
        [1, 2],
        {},
    ),
    "kinks": (
        pt.Problem(
            lambda x: np.sum(np.maximum(x, 0) ** 2 + np.clip(x, -1, 1) ** 2 + np.abs(x - 9)) + np.max(x) / 9
        ),
        [2, -3],
        {},
    ),
    "where and norm": (
        pt.Problem(lambda x: np.linalg.norm(x - 5) + np.where(x[0] > 1, x[0] ** 2, 2 * x[0] - 1), line),
        [3, 1],
        {},
    ),
    "an if": (
        pt.Problem(lambda x: x @ x if x[0] > 1 else x @ x + (x[0] - 1) ** 2, lambda x: [line(x)]),
        [3, 1],
        {},
    ),
    "a ball": (pt.Problem(lambda x: x[0] + 2 * x[1], X=pt.Ball([0, 1], 1)), [0.2, 1], {}),
    "a projection": (
        pt.Problem(lambda x: np.sum((x + 1) ** 2), line, lambda x: plain.maximum(x, 0.2)),
        [2, 1],
        {},
    ),
    "one variable": (shifted(3).problem, 0, {"mu0": -1, "lam0": [2]}),
    "a matrix": (pt.Problem(lambda x: np.sum(x**2), lambda x: np.sum(x, axis=1) - 2), [[3, 0], [1, 2]], {}),
    "a primitive, and getval": (
        pt.Problem(lambda x: cube(x[0]) + x[1] ** 2 + 0 * getval(x)[0], line),
        [1, 1],
        {},
    ),
    "slacks": (*pt.add_slacks(pt.Problem(lambda x: x[0] + x[1]), lambda x: x @ x - 2, [0, 0]), {}),
    "own updates": (
        mpcc.problem,
        [3, 1],
        {
            "update_mu": lambda lam, mu, delta, rho: (
                mu + delta * (lam - mu) / max(1, plain.linalg.norm(lam - mu))
            ),
            "update_delta": lambda delta, r: delta,
            "delta0": 0.1,
        },
    ),
    "overflow": (pt.Problem(lambda x: -(x[0] ** 4)), [3, 1], {}),
}


@pytest.mark.parametrize("case", RECORDED)
def test_a_readers_problem_is_recorded(in_browser, case):
    problem, x0, options = RECORDED[case]
    options = {"step": 0.01, "max_iter": 200, **options}
    explorer = widgets.explore(problem, x0, **options)
    page = in_browser(explorer, step=0.012, x1=explorer.controls[5].value + 0.1)["result"]
    moved = np.array(x0, dtype=float, ndmin=1) + 0.1 * (np.arange(np.size(x0)) == 0).reshape(np.shape(x0))
    real = pt.solve_modified(problem, moved, **options | {"step": 0.012})
    assert (page["status"], page["nit"]) == (real.status, real.nit) and page["x"] == pytest.approx(
        real.x.ravel()
    )


def with_momentum():
    velocity = [0]

    def update_x(x, gradient, step, project):
        velocity[0] = 0.5 * velocity[0] - step * gradient
        return project(x + velocity[0])

    return update_x


def halving(x):
    while x[0] > 2:
        x = x / 2
    return x @ x


NOISE = plain.random.default_rng(0)
LEFT_TO_THE_KERNEL = {
    "memory": (mpcc.problem, [3, 1], {"update_x": with_momentum()}),
    "random": (mpcc.problem, [3, 1], {"update_delta": lambda delta, r: delta * NOISE.uniform(0.9, 1)}),
    "a loop": (pt.Problem(halving), [1, 1], {}),
    "a special function": (pt.Problem(lambda x: np.sum(gammaln(x))), [3, 1], {}),
    "plain numbers": (mpcc.problem, [3, 1], {"update_delta": lambda delta, r: float(delta) * r}),
    "large": (pt.Problem(lambda x: np.sum(np.sin(x[:, None] - 2 * x))), np.linspace(0, 1, 150), {}),
}


@pytest.mark.parametrize("case", LEFT_TO_THE_KERNEL)
def test_what_cannot_be_recorded_is_computed_by_the_kernel_with_a_note(case):
    problem, x0, options = LEFT_TO_THE_KERNEL[case]
    spec = spec_of(widgets.explore(problem, x0, max_iter=20, **options))
    assert spec["program"] is None and "computed by the kernel" in spec["note"]
    assert spec["scene"]["result"]["nit"] == 20 and spec["panels"][0]["backdrop"]
    if case not in ("memory", "random"):
        assert spec["scene"]["result"]["x"] == list(pt.solve_modified(problem, x0, max_iter=20, **options).x)


def test_a_change_to_an_update_reaches_the_page(in_browser, monkeypatch):
    monkeypatch.setitem(pt.step.__kwdefaults__, "update_lambda", lambda mu, c_x, rho: mu + 2 * rho * c_x)
    assert in_browser(widgets.two_circles())["data"]["lam1"]["y"][1] == pytest.approx(2 * 33.822466)
