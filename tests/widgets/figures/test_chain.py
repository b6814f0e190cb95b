"""The chain's drawing against the problem that it shows."""

from itertools import product

import numpy as np
import pytest

import plad_teach as pt
from plad_teach import widgets
from plad_teach.examples import Chain
from plad_teach.widgets._figures.chain import WINDOW, level
from plad_teach.widgets._figures.chain_parts import true_shape


def test_the_true_shape_stretches_no_link_wherever_the_end_is():
    for end in product([*np.linspace(-0.5, 1.9, 13), 1.9999], [-1.5, -1, -0.4, 0, 0.3, 0.8]):
        if np.hypot(end[0] + 1, end[1]) < 3:
            chain = Chain(end=end)
            assert chain.problem.c(true_shape(chain)[1:-1]) == pytest.approx(0, abs=1e-9), end


def test_the_true_shape_is_where_a_successful_run_ends():
    chain = Chain(weight=0.3, end=(1.2, -0.6))
    result = pt.solve(chain.problem, chain.x0, **chain.options, tol=1e-5)
    assert result.success and true_shape(chain)[1:-1] == pytest.approx(result.x, abs=1e-3)


def test_the_gauge_shows_what_is_left_of_the_budget():
    scene = widgets.hanging_chain().scene(r=0.9)
    assert max(scene.data["budget"][1]) == pytest.approx(level(1))
    assert max(scene.at(10).data["left"][1]) == pytest.approx(level(0.9**10))


def test_a_heavy_chain_stays_in_view():
    scene = widgets.hanging_chain().scene(r=0.8, weight=0.4)
    assert min(scene.result["x"]) < WINDOW[1][0] < np.nanmin(scene.data["weights"][1])


def test_ends_too_far_apart_are_blamed_for_an_overflow():
    scene = widgets.hanging_chain().scene(end_x=2, end_y=-1.5)
    assert scene.result["status"] == "diverged" and "Bring them closer" in scene.note
    assert not np.isfinite(scene.data["true"][0]).any()
