"""An answer that calls another function is not blamed for it."""

from functools import partial, wraps

import autograd.numpy as anp
import numpy as np
import pytest

from plad_teach.exercises import check, expect, grade
from plad_teach.exercises._blame import NUMBERS

from .test_exercises import KEYBOARD, stub

BLANK, BROKEN = "raise NotImplementedError", "return np.ones(2) @ np.linalg.inv(mu)"
NOTEBOOK = """
def helper(mu):
    {helper}
def update_lambda(mu, c_x, rho):
    {update_lambda}
def multiplier_step(x_new, lam, mu, delta, rho, c):
    {multiplier_step}
"""


def answer(helper=BLANK, update_lambda=BLANK, multiplier_step="return update_lambda(mu, c(x_new), rho), mu"):
    space = {"np": np, "__name__": "__main__"}
    exec(NOTEBOOK.format(helper=helper, update_lambda=update_lambda, multiplier_step=multiplier_step), space)
    return space["multiplier_step"]


def test_the_numbers_are_those_of_the_headings():
    assert {name: text.split()[0] for name, text in KEYBOARD.items()} == NUMBERS


@pytest.mark.parametrize(
    "bodies, named",
    [
        ({}, "Exercise 3.3, update_lambda"),
        ({"multiplier_step": "return [update_lambda(m, 0, rho) for m in mu]"}, "Exercise 3.3, update_lambda"),
        ({"multiplier_step": "return np.vectorize(helper)(mu)"}, "helper"),
        ({"update_lambda": "return helper(mu)"}, "Exercise 3.3, update_lambda, which calls helper"),
    ],
)
def test_a_blank_function_is_named(bodies, named, capsys, monkeypatch):
    words = f"multiplier_step cannot be checked yet: it calls {named}, which is still blank."
    check("multiplier_step", answer(**bodies))
    assert capsys.readouterr().out.startswith(words)
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    with pytest.raises(AssertionError, match=f"{words}.*no marks") as caught:
        check("multiplier_step", answer(**bodies))
    assert "not attempted yet" not in str(caught.value)  # which the feedback page turns into "No answer."


def test_an_assignment_names_a_blank_helper():
    with pytest.raises(AssertionError, match="it calls stub, which is still blank"):
        expect(lambda x: stub(x), {"x": 1}, 2)


def test_a_blank_answer_is_not_attempted_however_it_is_wrapped(capsys):
    blank = answer(multiplier_step=BLANK)
    for wrapped in (blank, partial(stub), wraps(stub)(lambda *a: stub(*a)), lambda *a: blank(*a)):
        check("multiplier_step", wrapped)
        assert capsys.readouterr().out.startswith("multiplier_step: not attempted yet.")

    def observe(function):
        return function()

    with pytest.raises(AssertionError, match="stub: not attempted yet"):
        grade(stub, lambda: 1, lambda _: (), observe=observe, own_work=False)


@pytest.mark.parametrize("execution", ["", "autograde"])
@pytest.mark.parametrize(
    "bodies, words",
    [
        ({"update_lambda": BROKEN}, "calls Exercise 3.3, update_lambda, where this error arose"),
        ({"helper": BROKEN, "multiplier_step": "return helper(mu)"}, "calls helper, where this error arose"),
        ({"multiplier_step": BROKEN}, "This error comes from your multiplier_step("),
    ],
)
def test_an_error_is_placed_where_it_arose(bodies, words, execution, monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", execution)
    with pytest.raises(np.linalg.LinAlgError) as caught:
        check("multiplier_step", answer(**bodies))
    assert words in caught.value.__notes__[0] and "x_new = [" in caught.value.__notes__[0]


def test_what_a_library_has_not_implemented_is_an_error():
    with pytest.raises(NotImplementedError, match="VJP of"):
        check("unit_spacing", lambda x: anp.ediff1d(x))
