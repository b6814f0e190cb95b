"""The figure in Chromium, on a spec written by hand: a point that walks, or bounces, towards (1, 0)."""

import json
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from plad_teach import widgets
from plad_teach.widgets import _viewer
from plad_teach.widgets._showing import page

from ..driving import centre, controls, drag, picture, press, result, type_in
from ..ramp import ramp

PROGRAM = """{
  field: (u, v) => [u * u + v * v, u * u + v * v - 1, (u - 2) ** 2 + v * v - 1, Math.max(0, -2 - u)],
  run({ step, x1, x2, angle }) {
    if (angle === 13) throw new Error("unlucky");
    const [x, y] = [[x1], [x2]];
    for (let k = 0; k < 6000; k++) {
      x.push(x[k] - step * (x[k] - 1));
      y.push(y[k] - step * y[k] / (1 + y[k] ** 2) ** 0.25);
    }
    return {
      data: { path: { x, y }, height: { x: y.map((_, k) => k), y } },
      result: { status: "done", nit: 6000, x: [x[6000], y[6000]] },
      caption: (k) => ({ text: `</script><b>at</b> ${k}`, ok: true }),
    };
  },
}"""
STARTING = {"step": 0.002, "x1": 3, "x2": 2, "angle": 0}


def panel(name, xlim, **changes):
    line = {"name": name, "label": f"<i>{name}</i>", "color": "#0072B2", "dash": "-", "kind": "trace"}
    return {
        "xlabel": "x", "ylabel": "y", "xlim": xlim, "ylim": [-3, 3], "xscale": "linear", "yscale": "linear",
        "alt": f"The {name} of the point", "lines": [line], "handles": [], "backdrop": [], "field": None,
    } | changes  # fmt: skip


HANDLES = [
    {"name": "start", "label": "start", "color": "#000000", "x": "x1", "y": "x2"},
    {"name": "turn", "label": "turn", "color": "#000000", "angle": "angle", "radius": 2.5},
]
FIELD = {"constraints": 2, "bounded": True, "colors": {"f": "#E69F00", "c": "#D55E00", "outside": "#8C8C8C"}}
RANGES = {"step": (1e-4, 5), "x1": (-3, 3), "x2": (-3, 3), "angle": (0, 360)}
SPEC = {
    "description": "A point walks", "note": "", "iterations": 6000, "opening": 6000,
    "stops": list(range(0, 6001, 10)),
    "controls": [
        {"name": name, "label": name, "value": STARTING[name], "low": low, "high": high, "log": low > 0}
        for name, (low, high) in RANGES.items()
    ],
    "panels": [
        panel("path", [-4, 4], equal=True, zoom=True, handles=HANDLES, field=FIELD),
        panel("height", [0, 6000], yscale="signed log"),
    ],
    "program": PROGRAM, "scene": None,
}  # fmt: skip


@pytest.fixture
def show(open_html, monkeypatch):
    """Opens a page with two copies of the spec, or with the given HTML, and returns its first explorer."""
    with monkeypatch.context() as patch:
        patch.setattr(page, "stored_spec", lambda _: SPEC)
        patch.setattr(page, "still_html", lambda _: '<img class="plad-still" alt="A still picture">')
        twice = 2 * page.to_html(ramp())
    return lambda html=None, **options: open_html(html or twice, **options)


class TestInBrowser:
    def test_values_are_exact_and_text_stays_text(self, show):
        explorer = show()
        assert controls(explorer) == STARTING and result(explorer)["nit"] == 6000
        assert explorer.locator("b, i").count() == 0
        typed = [type_in(explorer, "step", text) for text in ("0.008", "many", "", "1e9", "0,5")]
        assert typed == [0.008, 0.008, 0.008, 5, 0.5]
        explorer.locator("[name=x2]").press("ArrowLeft")
        explorer.locator("[name=x1]").fill("1.2345")
        explorer.locator("[name=step]").press("Home")
        assert controls(explorer) == {"step": 1e-4, "x1": 1.2345, "x2": 1.95, "angle": 0}
        assert controls(explorer.page.locator(".plad-explorer").last) == STARTING

    def test_a_handle_follows_the_mouse_and_the_keys_and_nothing_jumps(self, show):
        explorer = show()
        start = explorer.locator("[data-handle=start]")
        before, box = picture(explorer), explorer.bounding_box()
        x, y = centre(start)
        drag(start, -80, 40, release=False)
        assert picture(explorer) != before and explorer.bounding_box() == box
        assert centre(start) == pytest.approx((x - 80, y + 40), abs=1)
        explorer.page.mouse.move(x + 300, y)
        explorer.page.mouse.up()
        start.press("ArrowLeft")
        assert 2.8 < controls(explorer)["x1"] < 3
        drag(explorer.locator("[data-handle=turn]"), 0, 30)
        assert 320 < controls(explorer)["angle"] < 360

    def test_a_finger_drags_and_pinches_on_a_phone(self, show):
        explorer = show(viewport={"width": 390, "height": 700}, has_touch=True)
        session = explorer.page.context.new_cdp_session(explorer.page)

        def touch(*moments):
            for kind, points in zip(("touchStart", "touchMove", "touchMove", "touchEnd"), [*moments, []]):
                fingers = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(points)]
                session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})

        picture(explorer)
        x, y = centre(explorer.locator("[data-handle=start]"))
        touch(*([(x, y + down)] for down in (0, 40, 120)))
        before = picture(explorer)
        assert controls(explorer)["x2"] < 0 and explorer.page.evaluate("scrollY") == 0
        touch(*([(150 - gap, 120), (150 + gap, 120)] for gap in (20, 40, 70)))
        assert picture(explorer) != before
        expect(explorer.locator("[data-handle=start]")).to_be_hidden()
        expect(explorer.get_by_role("button", name="Play")).to_be_in_viewport()
        assert explorer.page.evaluate("document.documentElement.scrollWidth") <= 390

    def test_hovering_marks_one_iteration_in_every_panel(self, show):
        explorer = show()
        for area in explorer.locator(".plad-area").all():
            area.hover(position={"x": area.bounding_box()["width"] / 2 + 60, "y": 110})
            picture(explorer)
            readouts = explorer.locator(".plad-readout").all_inner_texts()
            first, second = (text.split("\n")[0] for text in readouts)
            assert first == second and first.startswith("k = ")

    def test_zoom_and_play_and_reset(self, show):
        explorer = show()
        before = picture(explorer)
        press(explorer, "Zoom in")
        assert picture(explorer) != before
        press(explorer, "Play")
        expect(explorer.locator("figcaption")).not_to_contain_text("6000")
        press(explorer, "Reset")
        explorer.page.wait_for_timeout(200)
        assert picture(explorer) == before and explorer.get_by_role("button", name="Play").is_visible()
        press(explorer, "Full screen")
        explorer.page.wait_for_function("document.fullscreenElement")

    def test_a_link_restores_the_settings_and_a_bad_one_is_ignored(self, show):
        second = show().page.locator(".plad-explorer").last
        type_in(second, "step", "0.008")
        type_in(second, "iteration k", "17")
        press(second, "Copy link")
        first = show(fragment="#" + second.page.evaluate("location.hash")[1:])
        second = first.page.locator(".plad-explorer").last
        assert controls(first) == STARTING and controls(second) == STARTING | {"step": 0.008}
        expect(second.locator("figcaption")).to_contain_text(" 17")
        assert controls(show(fragment="#figure1=%&figure1.step=NaN&figure1.x1=&figure1.no=1")) == STARTING

    def test_a_bouncing_run_is_not_a_block_of_colour(self, show):
        explorer = show()
        type_in(explorer, "step", "3")
        picture(explorer)
        solid_share = """(canvas) => {
          const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
          return data.filter((value, i) => i % 4 === 3 && value > 150).length / (data.length / 4);
        }"""
        assert 0.002 < explorer.locator(".plad-lines").last.evaluate(solid_share) < 0.05

    def test_a_program_that_fails_says_so(self, show):
        explorer = show()
        type_in(explorer, "angle", "13")
        expect(explorer.locator("figcaption")).to_contain_text("unlucky")
        assert explorer.get_attribute("data-result") is None

    def test_the_theme_is_followed(self, show):
        explorer = show()
        before = picture(explorer)
        explorer.page.evaluate("document.documentElement.dataset.theme = 'dark'")
        assert picture(explorer) != before
        expect(explorer.locator("[data-handle=start]")).to_have_css("color", "rgb(232, 234, 237)")

    def test_the_still_picture_shows_only_in_print_or_without_scripts(self, show):
        explorer = show()
        expect(explorer.locator(".plad-still")).to_be_hidden()
        explorer.page.emulate_media(media="print")
        expect(explorer.locator(".plad-still")).to_be_visible()
        for html in (None, widgets.to_html(ramp())):
            expect(show(html, java_script_enabled=False).locator(".plad-still")).to_be_visible()

    def test_stored_scenes_and_a_figure_without_controls_share_a_page(self, show):
        fixed = replace(ramp(), controls=[], compute=lambda: ramp().scene())
        stored = show(widgets.to_html(ramp()) + widgets.to_html(fixed))
        stored.get_by_label("slope", exact=True).press("End")
        assert controls(stored) == {"slope": 2}
        expect(stored.page.locator("figcaption")).to_have_text(["slope 2", "slope 1"])

    def test_the_kernel_gets_one_request_at_a_time_and_an_old_answer_is_not_current(self, show):
        spec = SPEC | {"program": None, "scene": {"data": {}, "result": None, "captions": []}}
        explorer = show(
            f'<figure class="plad-explorer"></figure><script>{_viewer.script("figure.js")}; var asked = [];'
            f"makeFigure(document.querySelector('figure'), {json.dumps(spec)},"
            "{ ask: (values) => new Promise((done) => asked.push([values, done])) })</script>"
        )
        for text in ("0", "1", "2"):
            type_in(explorer, "x1", text)
        answer = "i => asked[i][1]({data: {}, captions: [{text: `x1 = ${asked[i][0].x1}`, ok: true}]})"
        explorer.page.evaluate(answer, 0)
        assert explorer.page.evaluate("asked.map(([values]) => values.x1)") == [0, 2]
        expect(explorer).to_have_attribute("aria-busy", "true")
        expect(explorer.locator("figcaption")).to_contain_text("Computing")
        explorer.page.evaluate(answer, 1)
        expect(explorer.locator("figcaption")).to_have_text("x1 = 2")
