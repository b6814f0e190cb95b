"""What each experiment in the prose promises, in a module named after its chapter's number.

A module has `FIGURES`, which makes each figure by its key, and `PROMISES`. For every link to a figure,
that has the key and the settings as they stand in the chapter, and a test of the scene that they give.
"""

import re
from importlib import import_module
from typing import NamedTuple

import nbformat

LINK = re.compile(r'<span data-figure="([^"]+)" data-set="([^"]*)">')


class Link(NamedTuple):
    chapter: str
    key: str
    settings: str

    def __str__(self):
        return f"{self.chapter[:2]} {self.key} {self.settings}"

    @property
    def numbers(self):
        """The values of the controls, and perhaps of k and panel."""
        words = [word.split("=") for word in self.settings.split() if word != "play"]
        return {name: float(value) for name, value in words}

    @property
    def values(self):
        return {name: value for name, value in self.numbers.items() if name not in ("k", "panel")}


def links_of(path):
    prose = "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown")
    assert len(LINK.findall(prose)) == prose.count("data-set="), f"a link in {path.name} is malformed"
    return [Link(path.stem, *found) for found in LINK.findall(prose)]


def module_of(chapter):
    return import_module(f"{__name__}.chapter_{chapter[:2]}")
