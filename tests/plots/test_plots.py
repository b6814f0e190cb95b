import autograd.numpy as np
import matplotlib.pyplot as plt
import pytest
from matplotlib.path import Path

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


def shaded(ax, points):
    """Which of these points lie in the shade of g."""
    (outline,) = next(each for each in ax.collections if each.filled).get_paths()
    rings = [Path(ring) for ring in outline.to_polygons()]
    return [sum(ring.contains_point(point) for ring in rings) % 2 == 1 for point in points]


@pytest.mark.filterwarnings("error")
def test_the_landscape_shades_where_any_inequality_fails_or_is_undefined():
    problem, window = pt.Problem(lambda x: x[0]), [(-2, 2), (-2, 2)]
    ax = plots.landscape(problem, window, g=lambda x: [x @ x - 1, np.sqrt(x[1]) - 0.8])
    assert shaded(ax, [(0, 0.3), (0.95, 0.1), (1.05, 0.1), (0, 0.7), (0, -0.3)]) == [0, 0, 1, 1, 1]
    assert shaded(plots.landscape(problem, window, g=lambda x: 1), [(0, 0)]) == [1]
    for g in (None, lambda x: x[0] - 5, lambda x: []):
        assert plots.landscape(problem, window, g=g).get_legend_handles_labels()[1] == ["$f$"]


@pytest.mark.filterwarnings("error")
def test_the_path_shows_the_region_in_any_number_of_variables():
    def ending(x0):
        return pt.solve(pt.Problem(lambda x: np.sum((x - 1) ** 2)), x0, step=0.1)

    def g(x):
        return np.sum(x**2) - 1.25

    band = plots.overview(ending(-2), g=g)[0]
    assert shaded(band, [(5, -1.2), (5, -1.05), (5, 1)]) == [1, 0, 0]
    cut = plots.overview(ending([0, 0, 0]), g=g)[0]  # at x₃ = 1 the radius is 0.5
    assert shaded(cut, [(0.3, 0.3), (0.4, 0.4)]) == [0, 1]
    space = plots.path(ending([0, 0, 0]), g=g)
    edge = next(line for line in space.lines if line.get_label() == "edge of $g ≤ 0$")
    assert np.allclose(np.sum(np.square(edge.get_data_3d()), axis=0), 1.25, atol=1e-2)


def test_a_plot_without_its_data_says_what_to_do():
    with pytest.raises(pt.ProblemError, match="keep_iterates=True"):
        plots.path(run(two_circles, keep_iterates=False))


def test_tables_keep_text_as_text():
    html = display.table(["<i>"], [["<script>"], [np.array([1 / 3, 2.0])]]).data
    assert "<script>" not in html and "<i>" not in html and "(0.3333, 2)" in html
