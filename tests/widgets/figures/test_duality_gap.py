"""The climb of μ: what its caption warns of, and what its window holds."""

from itertools import product

import pytest

from plad_teach import widgets

FIGURE = widgets.duality_gap()


@pytest.mark.parametrize(
    "values, fails",
    [
        ({}, True),
        ({"S": 12}, True),
        ({"S": 20}, False),
        ({"mu0": -3}, False),
        ({"S": 20, "delta0": 1}, False),
    ],
)
def test_only_a_run_that_rests_far_from_the_constraint_draws_the_warning(values, fails):
    scene = FIGURE.scene(**values)
    assert (scene.data["real_c"][1][0] > 0.5) == fails == (not scene.ok)


@pytest.mark.parametrize("S, mu0", list(product((1, 24), (-13, -6, 1))))
def test_the_ceiling_and_its_name_stay_in_the_panel(S, mu0):
    scene, (low, high) = FIGURE.scene(S=S, mu0=mu0, delta0=1).at(0), FIGURE.panels[0].ylim
    heights = [*scene.data["ceiling"][1], *scene.data["name of the ceiling"][1]]
    assert low < min(heights) and max(heights) < high
