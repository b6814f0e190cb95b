"""Every chapter, run by the page's own Python."""

import pytest

from tools.building.cells import cells_of

from ..exercises.test_exercises import KEYBOARD, python_in
from ..helpers import CHAPTERS
from .reading import output, run, seed_work

pytestmark = pytest.mark.slow
RUNNABLE = [path for path in CHAPTERS if any(cell["shown"] for cell in cells_of(path))]


def answer_wrongly_then_rightly(cell, name):
    check = f'\n\ncheck("{name}", {name})'
    assert f"✗ {name}" in run(cell, f"def {name}(*given, **named):\n    return 12345.0{check}", "failed")
    assert cell.get_attribute("data-solved") is None
    solution = python_in(KEYBOARD[name].split("<summary>Solution")[1])[0]
    assert f"✓ {name}" in run(cell, solution + check)
    assert cell.get_attribute("data-solved") is not None


def test_every_exercise_is_in_a_cell_that_runs():
    cells = [cell for path in RUNNABLE for cell in cells_of(path)]
    assert {cell["name"] for cell in cells if cell["exercise"] and cell["shown"]} == KEYBOARD.keys()


@pytest.mark.parametrize("path", RUNNABLE, ids=lambda path: path.stem)
def test_a_chapter_judges_its_exercises_and_runs_to_its_end(site, visit, path):
    page = visit(f"{site}/book/{path.stem}.html")
    shown = [data for data in cells_of(path) if data["shown"]]
    cells = page.locator(".plad-cell").all()
    assert len(cells) == len(shown)
    for cell, data in zip(cells, shown):
        if data["exercise"]:
            answer_wrongly_then_rightly(cell, data["name"])
    chapter = [cell for cell, data in zip(cells, shown) if not data["start"]]
    had_output = [output(cell).locator("> *").count() > 0 for cell in chapter]
    seed_work(
        page, f"book/{path.stem}", {shown[0]["name"]: shown[0]["source"] + "\n"}
    )  # so that all are drawn anew
    run(chapter[-1])
    assert [cell.get_attribute("data-state") for cell in chapter] == ["done"] * len(chapter)
    assert [output(cell).locator("> *").count() > 0 for cell in chapter] == had_output
    assert page.locator(".plad-stderr, .plad-sentence").all_inner_texts() == []
    assert page.faults == []
