"""What d9938c4, 1f73d03 and 5db7c22 offered still works.

In the stored list, = marks an argument with a default. A name has a line for each signature that it has had.
"""

import inspect
import pickle
import re
import sys
from importlib import import_module
from operator import attrgetter
from unittest.mock import patch

import numpy as np
import pytest

import plad_teach as pt
from plad_teach.exercises import EXERCISES
from tools.building.printing.offering import PDFS

from .helpers import ROOT, released, run, shell

NAMES = (ROOT / "tests" / "released_names.txt").read_text("utf-8").splitlines()
MODULES = sorted({line.split(":")[0] for line in NAMES if ":" in line})


def spell(parameter):
    stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
    default = "" if parameter.default is parameter.empty else "="
    return (
        stars + parameter.name + default + (" (keyword)" if parameter.kind is parameter.KEYWORD_ONLY else "")
    )


@pytest.mark.parametrize("module", MODULES)
def test_every_name_keeps_its_arguments(module):
    for line in NAMES:
        if line.startswith(f"{module}:"):
            name, bracket, arguments = line.split(":")[1].partition("(")
            found = attrgetter(name)(import_module(module))
            if bracket:
                old = arguments[:-1].split(", ") if arguments != ")" else []
                new = [spell(parameter) for parameter in inspect.signature(found).parameters.values()]
                added = [word for word in new if word not in old]
                assert [word for word in new if word in old] == old, line
                assert all("=" in word or "*" in word for word in added), line
                positional = [word for word in old if "*" not in word and "keyword" not in word]
                assert new[: len(positional)] == positional, line


def test_every_exercise_and_make_target_keeps_its_name():
    assert released("exercise") <= EXERCISES.keys()
    assert released("make") <= set(re.findall(r"(?m)^([\w-]+):", (ROOT / "Makefile").read_text("utf-8")))


def test_every_pdf_keeps_its_name():
    assert {name for name in released("page") if name.endswith(".pdf")} <= PDFS.keys()


def test_old_paths_inside_a_folder_and_of_the_tools():
    code = (
        "from plad_teach import exercises, widgets; import tools.sphinx_book, tools.citations\n"
        "print(widgets.concepts.penalty is widgets.penalty, widgets.theory.descent is widgets.descent,"
        " exercises.draws.number.__name__, tools.sphinx_book.setup.__name__)"
    )
    assert shell(sys.executable, "-c", code, cwd=ROOT) == "True True number setup\n"


def test_every_way_to_reach_an_old_path_in_a_new_process():
    code = (
        "import plad_teach as pt; assert pt.updates.update_x is pt.update_x\n"
        "from plad_teach import testset; import plad_teach.classical as c; from plad_teach.running import *\n"
        "import inspect; print(len(testset.ALL), c.quadratic_penalty.__name__, PUBLISHED, is_finite.__name__,"
        " 'def update_mu' in inspect.getsource(pt.updates), hasattr(pt, 'missing'))"
    )
    assert shell(sys.executable, "-c", code) == "25 quadratic_penalty Algorithm 1 is_finite True False\n"


def test_assigning_through_an_old_path_takes_effect():
    with patch("plad_teach.history.MEMORY_LIMIT", 6400):
        assert run(pt.examples.two_circles).history.truncated
    assert not run(pt.examples.two_circles).history.truncated


def test_a_pickle_with_an_old_path_opens():
    stored = pickle.dumps(pt.Box(0, 1), 0).replace(b"plad_teach.method.sets", b"plad_teach.sets")
    assert b"plad_teach.sets" in stored and pickle.loads(stored).upper == 1


def test_the_old_loop_and_its_messages():
    from plad_teach.messages import explain
    from plad_teach.running import PUBLISHED
    from plad_teach.running import run as old_loop

    e = pt.examples.shifted(5)
    settings, new = pt.Settings(step=0.1, r=0.5), run(e, r=0.5)
    states = pt.iterate(e.problem, e.x0, settings)
    old = old_loop(PUBLISHED, e.problem, e.x0, states, settings, 1e-8, 50_000, True)
    assert (old.status, old.nit, old.message) == ("stalled", new.nit, new.message)
    last = next(state for state in pt.iterate(e.problem, e.x0, settings) if np.all(state.x == new.x))
    assert "used up" in explain("stalled", e.problem, e.x0, last, new.history, settings, 1e-8)


def test_the_constant_that_nothing_reads_says_so():
    with pytest.warns(FutureWarning, match="RHO_0 is retired"):
        from plad_teach.adaptive import RHO_0
    with pytest.warns(FutureWarning, match="has no effect"):
        import_module("plad_teach.adaptive").RHO_0 = 10 * RHO_0
