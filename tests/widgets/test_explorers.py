"""Drive every explorer directly, since nbval moves no slider and a widget callback may hide its exception."""

import inspect
import json
import re
from base64 import b64decode
from dataclasses import replace

import numpy as np
import pytest

import plad_teach as pt
from plad_teach import widgets
from plad_teach.widgets import Control, Explorer, Line, Live, Panel, Scene, static

MAKERS = [
    maker
    for _, maker in inspect.getmembers(widgets, inspect.isfunction)
    if inspect.signature(maker).return_annotation is Explorer
    and maker not in (widgets.animation, widgets.explore)
]


@pytest.fixture(autouse=True)
def callbacks_raise(monkeypatch):
    monkeypatch.setattr("ipywidgets.widgets.widget.get_ipython", lambda: None)


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("make", MAKERS)
def test_both_ends_of_every_control(make):
    explorer = make()
    live = Live(explorer)
    first = live.image.value
    limits = [(ax.get_xlim(), ax.get_ylim(), ax.get_position().bounds) for ax in live.canvas.figure.axes]
    for control in explorer.controls:
        pictures = set()
        for end in (control.low, control.high):
            live.sliders[control.name].value = end
            assert live.canvas.scene.note
            pictures.add(bytes(live.image.value))
        assert len(pictures) == 2, control.name
        assert all(control.low <= stop <= control.high for stop in control.stops)
        live.reset()
        assert live.image.value == first
    if explorer.iterations:
        live.iteration.value = 0
        assert live.image.value != first
    for end in ("low", "high"):  # and all of them at once
        assert explorer.scene(**{control.name: getattr(control, end) for control in explorer.controls}).note
    assert limits == [
        (ax.get_xlim(), ax.get_ylim(), ax.get_position().bounds) for ax in live.canvas.figure.axes
    ]


def test_an_animation_shows_each_iterate_as_a_curve():
    result = pt.solve_adaptive(pt.Problem(lambda x: ((x - 1) ** 2).sum()), [[0, 0], [2, 3]])
    live = Live(widgets.animation(result, lambda x: x, ([1, 2], [1, 1]), "goal"))
    last = live.image.value
    live.iteration.value = 0
    (_, (curve,)), *_ = live.canvas.artists
    assert live.image.value != last and curve.get_xydata().tolist() == [[0, 0], [2, 3]]


def ramp(compute=None):
    def line(slope):
        return Scene({"y": ([0, 1, 2], [0, slope, np.nan])}, "</script><b>note</b>")

    controls = [Control("slope", "<i>slope</i>", 1, 0, 4, 1, stops=(2,))]
    return Explorer('a "ramp"', controls, [Panel("k", "y", (0, 2), (0, 2), [Line("y")])], compute or line, 2)


def test_an_exception_in_an_explorer_reaches_the_test():
    live = Live(ramp(lambda slope: Scene(note=str(1 / slope))))
    with pytest.raises(ZeroDivisionError):
        live.sliders["slope"].value = 0


def test_scrubbing_and_playing_do_not_solve_and_reset_solves_once():
    calls, explorer = [], widgets.two_circles()
    live = Live(
        replace(explorer, compute=lambda **values: calls.append(values) or explorer.compute(**values))
    )
    live.iteration.value, live.play.value = 100, 3
    assert len(calls) == 1 and live.iteration.value == 3
    live.sliders["r"].value, live.sliders["step"].value = 0.9, 0.01
    live.reset_button.click()
    assert len(calls) == 4 and calls[-1] == calls[0]
    assert calls[0] == {"step": 0.002, "r": 0.999, "delta0": 1, "alpha": 2000, "beta": 0.5, "x1": 3, "x2": 3}


@pytest.mark.parametrize(
    "values, reason",
    [({"step": 0.02}, "shorten the step"), ({"r": 0.9}, "used up"), ({"step": 0}, "step must")],
)
def test_a_breaking_setting_shows_its_reason_in_the_figure(values, reason):
    live = Live(widgets.two_circles())
    live.canvas.set_scene(live.explorer.scene(**values))
    assert reason in " ".join(live.canvas.note.get_text().split())


def test_static_lines_land_on_the_axes_and_text_stays_text():
    html = widgets.to_html(ramp())
    assert "<b>" not in html and "<i>" not in html and "&quot;ramp&quot;" in html
    data = json.loads(re.search(r'application/json">(.*?)</script>', html)[1])
    left, top, width, height = map(int, re.findall(r'viewBox="(.*?)"', html)[1].split())
    for scene, slope in zip(data["scenes"], (1, 2), strict=True):
        x, y = (np.frombuffer(b64decode(data["arrays"][i]), "<i2") for i in scene["lines"][0])
        assert x[:2] == pytest.approx([left, left + width / 2], abs=2)
        assert y == pytest.approx([top + height, top + height * (1 - slope / 2), static.GAP], abs=2)
