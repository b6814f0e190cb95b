import shutil

import pytest

from tools import course as tool
from tools.marking import marking
from tools.marking.workers import Outcome

from ..helpers import ROOT
from .handing_in import FIRST, SECOND


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    course = tmp_path_factory.mktemp("released")
    for name in (FIRST, SECOND):
        shutil.copytree(ROOT / "course" / "source" / name, course / "source" / name)
    shutil.copy(ROOT / "course" / "nbgrader_config.py", course)
    assert tool.release(course)
    return course


@pytest.fixture
def course(released, tmp_path):
    return shutil.copytree(released, tmp_path / "course")


@pytest.fixture(scope="module")
def no_kernel():
    """Notebooks come back as they went in. No test has then failed, so each earns all the machine's marks."""

    def execute_all(jobs, _):
        yield from enumerate(Outcome(job.notebook, [], []) for job in jobs)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(marking, "execute_all", execute_all)
        yield
