"""The saddle figure, against a search over X."""

from itertools import product

import numpy as np
import pytest

from plad_teach import widgets

FIGURE, XS = widgets.saddle(), np.linspace(-1, 3, 4001)


@pytest.mark.parametrize("h, rho", list(product([-2, -0.7, 0, 2], [0, 0.7, 2, 6])))
def test_the_dual_function_is_the_least_value_over_X(h, rho):
    def least(mu):
        return np.min(h * XS**2 / 2 + mu * (XS - 1) + rho * (XS - 1) ** 2 / 2)

    scene = FIGURE.scene(h=h, rho=rho, mu=0.4)
    mus, values = scene.data["D"]
    assert values == pytest.approx([least(mu) for mu in mus], abs=1e-5)
    assert scene.data["lowest"][1][0] == pytest.approx(least(0.4), abs=1e-5)
    assert h / 2 - max(values) == pytest.approx(max(0, -2 * (h + rho)), abs=1e-9)
    assert scene.ok == (h + rho >= 0)
