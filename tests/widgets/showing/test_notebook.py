"""A figure's widget, and `Live` around it, as Python sees them."""

from dataclasses import replace

import pytest

from plad_teach import widgets
from plad_teach.widgets import Control, Interactive, Live

from ..ramp import ramp


@pytest.fixture(autouse=True)
def callbacks_raise(monkeypatch):
    monkeypatch.setattr("ipywidgets.widgets.widget.get_ipython", lambda: None)


def test_python_sets_some_values_and_observes_them():
    figure, seen = Interactive(widgets.two_circles()), []
    figure.observe(lambda change: seen.append(change.new), "values")
    assert figure.result["status"] == "converged"
    figure.values = {"r": 0.9}
    with figure.hold_trait_notifications():
        figure.values = {"x1": 1}
    assert (seen[-1]["r"], seen[-1]["x1"], seen[-1]["step"]) == (0.9, 1, 0.002)
    assert figure.result["status"] != "converged"


@pytest.mark.parametrize(
    "name, value, reason",
    [
        ("values", {"slop": 1}, "No control is called 'slop'. There are: slope"),
        ("values", {"slope": 5}, "slope must be from 0 to 4, not 5"),
        ("values", {"slope": float("nan")}, "not nan"),
        ("values", {"slope": "1"}, "not '1'"),
        ("k", 3, "k must be from 0 to 2"),
    ],
)
def test_python_is_refused_a_bad_value(name, value, reason):
    figure = Interactive(ramp())
    with pytest.raises(ValueError, match=reason):
        setattr(figure, name, value)
    assert (figure.values, figure.k) == ({"slope": 1}, 2)


def test_live_keeps_its_sliders_and_picture_in_step_with_the_viewer():
    live = Live(ramp())
    image, first = live.image, live.image.value
    assert isinstance(live.widget, Interactive) and first[:4] == b"\x89PNG"
    live.sliders["slope"].value, live.iteration.value = 3, 1
    assert (live.widget.values, live.widget.k) == ({"slope": 3}, 1) and image.value != first
    live.widget.values, live.widget.k = {"slope": 2}, 0
    assert (live.sliders["slope"].value, live.iteration.value) == (2, 0)
    live.reset()
    assert (live.sliders["slope"].value, live.iteration.value, image.value) == (1, 2, first)


def test_live_reaches_both_ends_of_a_logarithmic_slider():
    live = Live(replace(ramp(), controls=[Control("slope", "slope", 1, 0.3, 5)]))
    for beyond, end in ((1e-9, 0.3), (1e9, 5)):
        live.sliders["slope"].value = beyond
        assert live.widget.values["slope"] == pytest.approx(end)


def test_scrubbing_does_not_solve_and_reset_solves_once():
    calls, explorer = [], widgets.two_circles()
    live = Live(replace(explorer, compute=lambda **values: calls.append(values) or explorer.scene(**values)))
    live.sliders["r"].value, live.sliders["step"].value = 0.9, 0.01
    last = live.image.value
    calls.clear()
    live.iteration.value = 3
    assert calls == [] and live.image.value != last
    live.reset()
    assert calls == [{"step": 0.002, "r": 0.999, "delta0": 1, "alpha": 2000, "beta": 0.5, "x1": 3, "x2": 3}]
