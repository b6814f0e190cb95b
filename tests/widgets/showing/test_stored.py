"""A figure that cannot be recorded, in a page: the viewer shows the scenes that Python stored."""

import json
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from plad_teach import widgets
from plad_teach.widgets import Control, Explorer, Handle, Line, Panel, Scene, _viewer
from plad_teach.widgets._showing.stored import stored_spec

from ..driving import controls, drag, picture, press, result, type_in
from ..ramp import ramp

K = np.arange(5001)


def waves():
    def compute(a, b, fixed):
        y, rows = a * np.cos(K) * 0.998**K, np.outer(K, [1, b, np.nan]) / 5000
        data = {"y": (K, y), "rows": (1000 + rows / 100, 50 * rows, rows[:, :2])}
        ending = {"status": "max_iter", "nit": 5000, "x": [a, b]}
        return Scene(data, result=ending, caption=lambda k: (f"</script><b>{a} {b}</b> at {k}", True))

    handles = [Handle("grip", "grip", 2500, "a"), Handle("stuck", "stuck", 0, "fixed")]
    rows = Line("rows", kind="frames", shade=(0, 1))
    panels = [
        Panel("k", "y", (0, 5000), (-9, 9), [Line("y"), Line("absent")], handles=handles),
        Panel("k", "y", (0, 5000), (1e-6, 9), [Line("y")], "log"),
        Panel("x", "y", (1000, 1000.02), (-100, 100), [rows], "signed log"),
    ]
    sliders = [
        Control("a", "a", 2, 0.1, 9, stops=(8, 1)),
        Control("b", "b", 1, -2, 2, 0.1, (-2,)),
        Control("fixed", "<i>fixed</i>", 3, 0, 4, 1),
    ]
    return Explorer('Some "waves"', sliders, panels, compute, 5000, opening=1234)


def made_later(open_html, explorer, host):
    """A figure that is made once its page has loaded, and is known there as `figure`."""
    root = open_html(f'<figure class="plad-explorer"></figure><script>{_viewer.script("figure.js")}</script>')
    make = f"(root, spec) => void (window.figure = makeFigure(root, JSON.parse(spec), {host}))"
    root.evaluate(make, json.dumps(stored_spec(explorer)))
    return root


def test_a_long_run_is_thinned():
    assert len(json.dumps(stored_spec(waves()), separators=(",", ":"))) < 6 * 20_000


class TestInBrowser:
    def test_the_points_are_pythons_on_every_scale(self, open_html):
        page = made_later(open_html, waves(), "{}").page
        data = json.loads(page.evaluate("figure.set({a: 8, b: -2}), JSON.stringify(figure.scene.data)"))
        shown, exact = page.evaluate("figure.spec.stops"), waves().scene(a=8, b=-2).data
        y, (across, up, shade) = exact["y"][1], exact["rows"]
        assert data[0]["x"] == K.tolist() and data[1] == {"x": [], "y": []}
        for found, wanted, tolerance in [
            (data[0]["y"], y, {"abs": 1e-3}),
            (data[2]["y"], np.where(y > 0, y, np.nan), {"rel": 2e-4}),
            (data[3]["x"], across, {"abs": 1e-6}),
            (data[3]["y"], up, {"rel": 2e-4, "abs": 1e-4}),
            (data[3]["w"], shade, {"abs": 1e-4}),
        ]:
            assert np.array(found, float)[shown] == pytest.approx(wanted[shown], nan_ok=True, **tolerance)

    def test_sliders_and_handles_move_between_the_stops(self, open_html):
        figure = open_html(widgets.to_html(waves()))
        first, grip = picture(figure), figure.locator("[data-handle=grip]")
        expect(figure.locator("figcaption")).to_have_text("</script><b>2 1</b> at 1234")
        expect(figure.locator("[name=fixed]")).to_be_hidden()
        expect(figure.locator("[data-handle=stuck]")).to_be_hidden()
        assert figure.locator("b, i:not(:empty)").count() == 0
        figure.locator("[name=a]").press("ArrowRight")
        assert type_in(figure, "b", "-1") == -2 and result(figure)["x"] == [8, -2]
        grip.press("ArrowDown")
        assert controls(figure) == {"a": 2, "b": -2, "fixed": 3}
        drag(grip, 0, 60)
        figure.locator(".plad-iteration").press("End")
        expect(figure.locator("figcaption")).to_contain_text("1 -2</b> at 5000")
        assert picture(figure) != first
        press(figure, "Reset")
        figure.page.mouse.move(0, 0)
        assert picture(figure) == first

    def test_a_link_does_not_count_stored_figures_among_the_others(self, open_html):
        fixed = replace(ramp(), controls=[], compute=lambda: ramp().scene())
        html = "".join(map(widgets.to_html, [ramp(), fixed, widgets.kkt()]))
        stored = open_html(html, "#figure2=0&figure2.angle=77&stored1.slope=3.7")
        assert controls(stored) == {"slope": 2}
        assert controls(stored.page.locator(".plad-explorer").last)["angle"] == 77

    def test_a_host_that_answers_frees_the_sliders(self, open_html):
        host = (
            "{ ask: async ({ slope }) => ({ data: {}, captions: [{ text: `asked ${slope}`, ok: true }] }) }"
        )
        figure = made_later(open_html, ramp(), host)
        expect(figure.locator("figcaption")).to_have_text("asked 1")
        type_in(figure, "slope", "3")
        expect(figure.locator("figcaption")).to_have_text("asked 3")

    def test_a_hole_in_a_filled_backdrop_stays_empty(self, open_html):
        def ring(ax):
            u, v = np.meshgrid(*2 * [np.linspace(0, 2, 21)])
            ax.contourf(u, v, np.hypot(u - 1, v - 1), levels=[0.5, 9], colors=["red"])

        figure = open_html(
            widgets.to_html(replace(ramp(), panels=[replace(ramp().panels[0], backdrop=ring)]))
        )
        picture(figure)
        is_red = """(canvas, across) => canvas.getContext("2d")
          .getImageData(across * canvas.width, 0.45 * canvas.height, 1, 1).data.join() === "255,0,0,255" """
        assert [figure.locator("canvas").first.evaluate(is_red, at) for at in (0.2, 0.5)] == [True, False]
