"""The figure of the price of a constraint, against fresh runs on the diabetes data."""

import autograd.numpy as np
import pytest
from sklearn.datasets import load_diabetes

import plad_teach as pt
from plad_teach import widgets
from plad_teach.widgets._figures import price


@pytest.fixture(scope="module")
def solved():
    """From a gap to its rows of `RUNS`, `FIRST` and `SECOND`. Use it to renew them."""
    data = load_diabetes(scaled=False)
    columns = np.delete(data.data, 1, axis=1)
    A = np.column_stack([(columns - columns.mean(0)) / columns.std(0), np.ones(len(columns))])
    y, second = data.target > np.median(data.target), data.data[:, 1] == 2

    def loss(x):
        return np.mean(np.logaddexp(0, A @ x) - y * (A @ x)) + 0.01 * x @ x

    def groups(x):
        p = 1 / (1 + np.exp(-A @ x))
        return p[~second], p[second]

    def solved(b):
        def c(x):
            one, two = groups(x)
            return np.mean(two) - np.mean(one) - b

        run = pt.solve(pt.Problem(loss, c), np.zeros(10), step=1, tol=1e-7)
        assert run.status == "converged"
        one, two = groups(run.x)
        deciles = [np.percentile(group, price.PERCENTILES) for group in (one, two)]
        return [b, run.fun, run.lam[0], one.mean()], *deciles

    return solved


@pytest.mark.parametrize("row", range(len(price.RUNS)))
def test_the_tables_are_those_of_real_runs(solved, row):
    run, first, second = solved(price.RUNS[row, 0])
    assert price.RUNS[row] == pytest.approx(run, abs=1e-5)
    assert price.FIRST[row] == pytest.approx(first, abs=1e-3)
    assert price.SECOND[row] == pytest.approx(second, abs=1e-3)


@pytest.mark.parametrize("b", [-0.025, 0.06, 0.135, 0.185])
def test_between_the_runs_the_figure_is_close_to_a_fresh_one(solved, b):
    (_, loss, lam, mean), first, second = solved(b)
    data = widgets.price_of_a_constraint().scene(b=b).data
    (left, right), (low, high) = data["tangent"]
    assert data["model"][1][0] == pytest.approx(loss, abs=1e-4)
    assert (high - low) / (right - left) == pytest.approx(-lam, abs=1e-3)
    assert data["first"][1] == pytest.approx(first, abs=0.02)
    assert data["second"][1] == pytest.approx(second, abs=0.02)
    assert [data["mean1"][1][0], data["mean2"][1][0]] == pytest.approx([mean, mean + b], abs=1e-3)


@pytest.mark.parametrize("b, words", [(0, "narrower gap costs"), (0.135, "free"), (0.18, "wider gap costs")])
def test_the_caption_follows_the_sign_of_the_price(b, words):
    assert words in widgets.price_of_a_constraint().scene(b=b).note


def test_it_computes_in_the_page():
    assert widgets.price_of_a_constraint().program
