"""The bead on the wire, against the solver's own loop with each stage minimised by SciPy."""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pytest
from scipy.optimize import brentq

from plad_teach import widgets
from plad_teach.solvers.adaptive import safeguarded
from plad_teach.widgets._figures.two_cases import COLUMNS, GRIP, POWERS_OF_TEN, STAGES, WIND


@dataclass
class Bead:
    """A point of min −WIND · x subject to x² + lift = 0."""

    lift: float
    x: float
    mu: float
    rho: float
    optimality = 0.0

    def __post_init__(self):
        c = self.x**2 + self.lift
        self.lam, self.feasibility = self.mu + self.rho * c, abs(c)

    def restarted(self, mu, rho):
        return replace(self, mu=mu, rho=rho)

    def minimised(self):
        return replace(self, x=brentq(lambda x: 2 * x * replace(self, x=x).lam - WIND, 0, 9, xtol=1e-15))


def columns(data, name):
    """The stages under which this word of the table stands."""
    return np.flatnonzero(np.isin(COLUMNS, data[name][0])).tolist()


@pytest.mark.parametrize("lift", [-1.2, -1, -0.4, -0.05, 0, 0.05, 0.8, 1.2])
def test_the_beads_and_the_table_are_those_of_safeguarded(lift):
    data = widgets.two_cases().scene(lift=lift).data
    *ends, after = islice(safeguarded(Bead(lift, 1.0, 0.0, 1.0), Bead.minimised), 1, STAGES + 2)
    assert data["beads"][0] == pytest.approx([end.x for end in ends], rel=1e-6)
    heights = np.array(data["beads"][1]) - data["floor"][1][0]
    assert heights == pytest.approx([end.feasibility for end in ends], abs=1e-9)

    written = {j: 10**power for power in range(len(POWERS_OF_TEN)) for j in columns(data, f"power {power}")}
    assert written == {j: end.rho for j, end in enumerate(ends)}
    raised = np.flatnonzero(np.diff([end.rho for end in [*ends, after]])).tolist()
    assert columns(data, "failed") == raised
    assert columns(data, "gained") == [j for j in range(1, STAGES) if j not in raised]


@pytest.mark.parametrize("lift", [-1.2, 1.2])
def test_the_handle_is_on_the_wire_and_every_bead_is_in_view(lift):
    explorer = widgets.two_cases()
    data, (panel,) = explorer.scene(lift=lift).data, explorer.panels
    assert np.interp(GRIP, *data["wire"]) == pytest.approx(lift, abs=0.01)
    for values, (low, high) in zip(data["beads"], (panel.xlim, panel.ylim)):
        assert low < min(values) and max(values) < high


@pytest.mark.parametrize("lift", [-1.2, -0.4, -0.1, -0.05, -0.02, -0.001])
def test_the_caption_says_that_rho_stops_only_if_the_table_shows_it(lift):
    scene = widgets.two_cases().scene(lift=lift)
    grows_late = max(columns(scene.data, "failed"), default=0) >= STAGES - 2
    assert scene.note.startswith("ρ stops growing") != grows_late and scene.ok
