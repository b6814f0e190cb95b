"""The message of `solve` tells a kink from a step that is too long."""

import pytest

import plad_teach as pt

from ..widgets.figures.test_explore import KINKED, START, TOO_LONG


@pytest.mark.parametrize("case", KINKED)
def test_no_shorter_step_is_advised_at_a_kink(case):
    problem, step = KINKED[case]
    message = pt.solve(problem, START, step=step, max_iter=600).message
    assert "at a kink" in message and "shorten" not in message


@pytest.mark.parametrize("case", TOO_LONG)
def test_too_long_a_step_is_not_called_a_kink(case):
    problem, step, _ = TOO_LONG[case]
    assert "kink" not in pt.solve(problem, START, step=step, max_iter=600).message
