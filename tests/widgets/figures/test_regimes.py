"""The plane of step and δ, against the eigenvalues of the iteration's matrix."""

from itertools import product

import numpy as np
import pytest
from matplotlib.path import Path

import plad_teach as pt
from plad_teach import widgets
from plad_teach.widgets._showing.backdrop import shapes_of

RHO = pt.rho(2000, 0.5)
FIGURE = widgets.regimes()
CORNERS = list(product((0.01, 1.5), (0, 2)))


def eigenvalues(step, delta):
    """Those of the matrix in (12.2), with H = J = 1."""
    return np.linalg.eigvals([[1 - step * (1 + RHO), -step], [delta * RHO, 1]])


@pytest.fixture(scope="module")
def shapes():
    return shapes_of(FIGURE.panels[0])


def coats(shapes, points):
    fills = [
        Path(np.transpose(path)) for shape in shapes if shape["type"] == "fill" for path in shape["paths"]
    ]
    return sum(fill.contains_points(points).astype(int) for fill in fills)


def test_each_tenth_off_the_rate_is_one_more_coat(shapes):
    rng = np.random.default_rng(0)
    everywhere, fastest = rng.uniform(0, (1.5, 1.6), (4000, 2)), rng.normal((0.667, 0.75), 0.02, (500, 2))
    points = np.vstack([everywhere, fastest])
    tenths = np.array([10 * np.abs(eigenvalues(*point)).max() for point in points])
    clear = np.abs(tenths - np.round(tenths)) > 0.03  # of a contour, which is drawn as a polygon
    expected = np.maximum(10 - np.floor(tenths), 0)[clear]
    assert set(expected) == set(range(11))
    assert np.array_equal(coats(shapes, points[clear]), expected)


def test_the_scale_has_the_shades_that_its_labels_say(shapes):
    at = {shape["text"]: shape["x"] for shape in shapes if shape["type"] == "text"}
    rates = np.arange(0.05, 1, 0.1)
    steps = np.interp(rates, (0, 1), (at["0"], at["1"])) + 0.02  # a label starts left of its place
    assert list(coats(shapes, [(step, 1.69) for step in steps])) == list(range(10, 0, -1))


@pytest.mark.parametrize("step, delta", [*CORNERS, (1.5, 1), (0.89, 2)])
def test_both_roots_are_in_their_panel(step, delta):
    real, imaginary = FIGURE.scene(step=step, delta=delta).data["roots"]
    assert np.sort_complex(real + 1j * imaginary) == pytest.approx(np.sort_complex(eigenvalues(step, delta)))
    for part, (low, high) in ((real, FIGURE.panels[2].xlim), (imaginary, FIGURE.panels[2].ylim)):
        assert low < part.min() and part.max() < high


def test_a_run_that_explodes_leaves_the_panel_once_and_says_so():
    data = FIGURE.scene(step=1.5).data
    assert 2 < np.isfinite(data["c"][1]).sum() < 6 and np.isfinite(data["gone"][1]).all()
    assert np.isnan(FIGURE.scene().data["gone"][1]).all()


def test_it_computes_in_the_page_and_hovering_changes_nothing():
    assert FIGURE.program and not FIGURE.panels[0].handles[0].follow
