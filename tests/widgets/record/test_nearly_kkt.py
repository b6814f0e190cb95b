"""The stages that the figure records, against the solver's own loop."""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pytest

from plad_teach import widgets
from plad_teach.solvers.adaptive import safeguarded


@dataclass
class Point:
    """x = (distance/2, −p), for min x₂ on unit circles round 0 and (distance, 0)."""

    distance: float
    p: float
    mu: np.ndarray
    rho: float
    optimality = 0.0

    def __post_init__(self):
        c = np.full(2, self.distance**2 / 4 + self.p**2 - 1)
        self.lam, self.feasibility = self.mu + self.rho * c, np.linalg.norm(c)

    def restarted(self, mu, rho):
        return replace(self, mu=mu, rho=rho)

    def minimised(self):
        slope = [4 * self.rho, 0, 4 * self.mu[0] + self.rho * (self.distance**2 - 4), -1]
        return replace(self, p=np.roots(slope).real.max())


@pytest.mark.parametrize("distance", [0.5, 1.4, 1.9, 1.98, 2, 2.02, 2.8])
def test_the_figure_shows_the_stages_of_safeguarded(distance):
    data = widgets.nearly_kkt().scene(distance=distance).data
    ends = islice(safeguarded(Point(distance, 1.0, np.zeros(2), 1.0), Point.minimised), 1, 11)
    wanted = np.array([(-end.p, end.rho, np.linalg.norm(end.lam), end.feasibility) for end in ends])
    found = np.transpose([data[name][1] for name in ("ends", "rho", "lam", "c")])
    above_rounding = wanted[:, 3] > 1e-12
    assert above_rounding.sum() >= 7
    assert found[above_rounding] == pytest.approx(wanted[above_rounding], rel=1e-5, abs=1e-13)
