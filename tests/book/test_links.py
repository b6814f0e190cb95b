"""Links that set a figure: those in the prose, and those that readers have copied."""

import json
from functools import cache
from pathlib import Path
from urllib.parse import urlencode

import pytest

from ..helpers import CHAPTERS
from ..widgets.driving import controls, result
from .promises import links_of, module_of

LINKED = {path.stem: links for path in CHAPTERS if (links := links_of(path))}
COPIED = json.loads((Path(__file__).parent / "links-1f73d03.json").read_text("utf-8"))


@cache
def figure_of(chapter, key):
    return module_of(chapter).FIGURES[key]()


def shown(page, key):
    counted = page.locator(".plad-viewer:not(.plad-stored, [data-key])")
    return counted.nth(int(key[6:]) - 1) if key.startswith("figure") else page.locator(f"[data-key={key}]")


@pytest.mark.slow
@pytest.mark.parametrize(
    "link", {str(link): link for links in LINKED.values() for link in links}.values(), ids=str
)
def test_what_the_prose_promises_happens(link):
    explorer = figure_of(link.chapter, link.key)
    by_name = {control.name: control for control in explorer.controls}
    for name, value in link.values.items():
        control = by_name[name]
        assert control.low <= value <= control.high
        assert value in (control.low, control.high, control.value, *control.marks), f"{name} needs a mark"
    assert 1 <= link.numbers.get("panel", 1) <= len(explorer.panels)
    scene = explorer.scene(**link.values).at(int(link.numbers.get("k", explorer.iterations)))
    if "play" in link.settings.split():
        assert explorer.iterations
    assert module_of(link.chapter).PROMISES[link.key, link.settings](scene), scene.note


@pytest.mark.parametrize("chapter", LINKED)
def test_no_promise_outlives_its_link(chapter):
    assert module_of(chapter).PROMISES.keys() == {(link.key, link.settings) for link in LINKED[chapter]}


@pytest.mark.slow
@pytest.mark.parametrize("old", COPIED, ids=lambda old: f"{old['page']}-{old['key']}")
def test_a_copied_link_opens_the_same_figure_with_the_same_settings(site, visit, old):
    def address(values):
        settings = {old["key"]: old["iterations"]} | {f"{old['key']}.{name}": values[name] for name in values}
        return f"{site}/book/{old['page']}.html#{urlencode(settings)}"

    page = visit(address(old["values"]))
    figure = shown(page, old["key"])
    assert figure.is_visible() and old["values"].items() <= controls(figure).items()
    if old["x"]:
        assert result(figure)["x"] == pytest.approx(old["x"], rel=1e-4, abs=1e-5)
        assert figure.get_by_label("iteration k, exact value").input_value() == str(old["iterations"])
    for end in (0, 1):
        values = {name: ends[end] for name, ends in old["ranges"].items()}
        page.goto(address(values))
        page.wait_for_timeout(100)
        assert values.items() <= controls(figure).items()
