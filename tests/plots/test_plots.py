import autograd.numpy as np
import matplotlib.pyplot as plt
import pytest

import plad_teach as pt
from plad_teach import plots
from plad_teach.examples import qcqp, shifted, two_circles
from plad_teach.plots import display

from ..helpers import run

RUNS = {
    "two variables": lambda: run(two_circles, max_iter=30),
    "three variables": lambda: run(qcqp, max_iter=30),
    "f raises outside X": lambda: pt.solve(
        pt.Problem(lambda x: np.sum(np.linalg.cholesky(np.diag(x))), X=pt.Box(0.01)), [0.02, 1], max_iter=3
    ),
    "diverged": lambda: run(shifted(1), step=2),
    "no constraints": lambda: pt.solve(pt.Problem(lambda x: np.sum(x**2)), np.ones((2, 3)), max_iter=0),
    "constant f": lambda: pt.solve(
        pt.Problem(lambda x: 1, lambda x: np.log(x[0]), pt.Ball(1, 1)), [0.1, 1], max_iter=3
    ),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", RUNS)
def test_every_plot_draws_labelled_axes(name):
    result = RUNS[name]()
    for plot in (plots.path, plots.lagrangian, plots.multipliers, plots.residuals):
        given = plt.subplots()[1]
        assert plot(result, given) is given
        own = plot(result)
        own.figure.canvas.draw()
        assert own.get_xlabel() and own.get_ylabel()


def test_plots_show_the_run():
    result = run(two_circles)
    lines = {line.get_label(): line.get_xydata() for ax in plots.overview(result) for line in ax.lines}
    assert np.array_equal(lines["path"], result.history.x)
    assert np.array_equal(lines["$μ_2$"][:, 1], result.history.mu[:, 1])
    assert np.array_equal(lines["optimality"][:, 1], result.history.optimality)
    assert np.allclose(np.linalg.norm(lines["$c_{2} = 0$"] - [2, 0], axis=1), 1, atol=1e-2)
    assert plots.path(run(qcqp)).get_zlabel() == "$x_3$"


def test_a_plot_without_its_data_says_what_to_do():
    with pytest.raises(pt.ProblemError, match="keep_iterates=True"):
        plots.path(run(two_circles, keep_iterates=False))


def test_tables_keep_text_as_text():
    html = display.table(["<i>"], [["<script>"], [np.array([1 / 3, 2.0])]]).data
    assert "<script>" not in html and "<i>" not in html and "(0.3333, 2)" in html
