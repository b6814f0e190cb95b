"""The figure of the price of a constraint, against fresh runs on the diabetes data."""

import autograd.numpy as np
import pytest
from sklearn.datasets import load_diabetes

import plad_teach as pt
from plad_teach import widgets
from plad_teach.widgets._figures import price


@pytest.fixture(scope="module")
def solved():
    """From a gap to its rows of `RUNS`, `FIRST` and `SECOND`, or of `FULL`. Use it to renew them."""
    data = load_diabetes(scaled=False)
    columns = data.data
    whole = np.column_stack([(columns - columns.mean(0)) / columns.std(0), np.ones(len(columns))])
    y, second = data.target > np.median(data.target), data.data[:, 1] == 2

    def loss(x, A):
        return np.mean(np.logaddexp(0, A @ x) - y * (A @ x)) + 0.01 * x @ x

    def groups(x, A):
        p = 1 / (1 + np.exp(-A @ x))
        return p[~second], p[second]

    def solved(b, full=False):
        A = whole if full else np.delete(whole, 1, axis=1)

        def c(x):
            one, two = groups(x, A)
            return np.mean(two) - np.mean(one) - b

        run = pt.solve(pt.Problem(lambda x: loss(x, A), c), np.zeros(A.shape[1]), step=1, tol=1e-7)
        assert run.status == "converged"
        one, two = groups(run.x, A)
        deciles = [np.percentile(group, price.PERCENTILES) for group in (one, two)]
        return [b, run.fun, run.lam[0], one.mean()], *deciles

    return solved


@pytest.mark.parametrize("row", range(len(price.RUNS)))
def test_the_tables_are_those_of_real_runs(solved, row):
    run, first, second = solved(price.RUNS[row, 0])
    assert price.RUNS[row] == pytest.approx(run, abs=1e-5)
    assert price.FIRST[row] == pytest.approx(first, abs=1e-3)
    assert price.SECOND[row] == pytest.approx(second, abs=1e-3)
    assert price.FULL[row] == pytest.approx(solved(price.GAPS[row], full=True)[0][:3], abs=1e-5)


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


@pytest.mark.parametrize("b", [0.022, 0.185])
def test_so_is_the_full_model(solved, b):
    _, loss, lam, _ = solved(b, full=True)[0]
    data = widgets.price_of_a_constraint().scene(b=b).data
    assert data["model"][1][1] == pytest.approx(loss, abs=1e-5)
    assert np.polyfit(*data["full_tangent"], 1)[0] == pytest.approx(-lam, abs=1e-4)


def test_over_the_whole_range_the_caption_says_what_the_losses_do():
    figure, gaps = widgets.price_of_a_constraint(), np.linspace(-0.04, 0.2, 241)
    scenes = [figure.scene(b=b) for b in gaps]
    for model, losses in enumerate(np.transpose([scene.data["model"][1] for scene in scenes])):
        assert gaps[losses.argmin()] == pytest.approx(price.FREE_GAPS[1 - model], abs=1e-3)
        for scene, loss, slope in zip(scenes, losses, np.gradient(losses, gaps)):
            sentence = scene.note.split(". ")[model]
            assert f"{('blind', 'full')[model]} model has loss {loss:.3f}" in sentence
            if "would choose this gap" in sentence:
                assert loss - losses.min() < 1e-5
            else:
                assert ("raising b lowers" if slope < 0 else "raising b raises") in sentence


def test_it_computes_in_the_page():
    assert widgets.price_of_a_constraint().program
