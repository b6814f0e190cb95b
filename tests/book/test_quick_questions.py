"""The quick questions of the chapters."""

import re

import nbformat
import pytest

from ..helpers import CHAPTERS

CHOICE = re.compile(r"\s*<details>\s*<summary>(.*?)</summary>(.*?)</details>", re.DOTALL)


def choices_of(question):
    """The folds that follow one another after the question, each as its label and its explanation."""
    choices, position = [], max(question.find("<details>"), 0)
    while found := CHOICE.match(question, position):
        choices.append((found[1].strip(), found[2].strip()))
        position = found.end()
    return choices


@pytest.mark.parametrize("path", CHAPTERS[1:], ids=lambda path: path.stem)
def test_a_chapter_has_two_to_four_and_explains_every_choice(path):
    prose = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown"]
    questions = [question for text in prose for question in text.split("**Quick question.**")[1:]]
    assert 2 <= len(questions) <= 4
    for question in questions:
        choices = choices_of(question)
        assert len(choices) >= 2, question
        assert len({explanation for _, explanation in choices}) == len(choices), question
        for label, explanation in choices:
            assert label and len(explanation.split()) >= 5, f"explain the choice {label!r}"
            assert "$" not in label, "the site typesets no formula in a summary"
