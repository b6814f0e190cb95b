"""`check`, and the solutions printed in the book."""

import re
import sys
from functools import partial

import nbclient
import nbformat
import numpy as np
import pytest

import plad_teach as pt
import plad_teach.widgets  # noqa: F401  # it hooks into autograd, which must not count as borrowing
from plad_teach.exercises import EXERCISES, check, expect, grade
from plad_teach.exercises.judge import PACKAGE

from ..helpers import CHAPTERS


def exercises_of(path):
    """The text of each exercise, code cells included."""
    whole = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
    return whole.split("\n### Exercise ")[1:]


def python_in(text):
    return re.findall(r"```python\n(.*?)```", text, re.DOTALL)


def define(code, name):
    import autograd.numpy

    space = {"np": autograd.numpy, "pt": pt}
    exec(code, space)
    return space[name]


TEXTS = [text for path in CHAPTERS for text in exercises_of(path)]
KEYBOARD = {found[1]: text for text in TEXTS if (found := re.search(r'check\("(\w+)"', text))}


def solution(name):
    return define(python_in(KEYBOARD[name].split("<summary>Solution")[1])[0], name)


def test_the_book_has_its_exercises():
    assert len(TEXTS) >= 30 and all(len(exercises_of(path)) >= 2 for path in CHAPTERS[1:])
    assert KEYBOARD.keys() == EXERCISES.keys()
    for text in TEXTS:
        tool = re.search(r"\*(Pen|Keyboard) · (easy|medium|hard) · ", text)[1]
        assert (tool == "Keyboard") == ("check(" in text)
        assert re.findall("<summary>(.*)</summary>", text) == ["Hint", "Solution"]


@pytest.mark.parametrize("name", EXERCISES)
def test_the_books_solution_passes(name, capsys):
    check(name, solution(name))
    assert "is right" in capsys.readouterr().out


def pen_code(path):
    return [code for text in exercises_of(path) if "check(" not in text for code in python_in(text)]


def test_the_code_in_pen_solutions_checks_itself():
    """tests/book/test_rounding.py runs it, after its chapter."""
    assert all("assert " in code for path in CHAPTERS for code in pen_code(path))


@pytest.mark.parametrize("name", EXERCISES)
def test_known_mistakes_fail_and_are_named(name):
    assert len(EXERCISES[name].mistakes) >= 2
    for hint, mistake in EXERCISES[name].mistakes.items():
        with pytest.raises(AssertionError, match=re.escape(hint)):
            check(name, mistake)


@pytest.mark.parametrize("name", [name for name, text in KEYBOARD.items() if "find the bug" in text])
@pytest.mark.parametrize("execution", ["", "autograde"])
def test_the_printed_bug_fails(name, execution, monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", execution)
    with pytest.raises(AssertionError, match="Likely mistake"):
        check(name, define(python_in(KEYBOARD[name])[0], name))


@pytest.mark.parametrize("name", EXERCISES)
def test_near_misses_fail(name):
    import autograd.numpy as anp

    right = solution(name)
    for spoil in (lambda v: v * 1.0001, lambda v: v * np.nan, lambda v: anp.array([v]), lambda v: 0 * v + 1):
        with pytest.raises(AssertionError, match="(?s)input:.*expected:.*actual:"):
            check(name, lambda *arguments, spoil=spoil: spoil(anp.array(right(*arguments))))


def in_place(lam, mu, delta, rho):
    mu += delta * (lam - mu) / (np.sum((lam - mu) ** 2) + 1)
    return mu


@pytest.mark.parametrize(
    "name, answer, words",
    [
        ("update_mu", in_place, "changed its argument mu"),
        ("update_mu", lambda a, b, d, rho: b + d / (1 + np.sqrt(sum((a - b) ** 2))) * (a - b), "not squared"),
        ("update_x", lambda x, g, s, P: x - g * s, "projection is forgotten"),
        ("update_x", lambda x, g, s, P: np.clip(x - g * s, -3, 3), "value is wrong"),
        ("update_lambda", lambda mu, c, rho: mu + c * 2000 / 1001, "value is wrong"),
        ("update_delta", lambda delta, r: None, "`return` missing"),
        ("update_delta", lambda delta, r: "r * delta", "should be a number"),
        ("is_success", lambda o, f, tol: o <= tol and f <= tol, "should be False, and is True"),
        (
            "next_step",
            lambda s, y, step: (s @ y) / (y @ y) if s @ y >= 0 else 4 * step,
            "zero does not count",
        ),
        ("update_delta", 0.999, "the function itself"),
    ],
)
def test_what_a_student_is_told(name, answer, words):
    with pytest.raises(AssertionError, match=words) as caught:
        check(name, answer)
    assert "def " not in str(caught.value)


@pytest.mark.parametrize(
    "actual, expected, words",
    [
        (False, True, "the value should be True, and is False"),
        (np.True_, np.False_, "the value should be False, and is True"),
        (0.5, True, "should be True, and is 0.5"),
        ("True", True, "should be True, and is"),
        ((2.0, np.False_), (2.0, True), "item 1 of the value should be True, and is False"),
        (np.array([True, True]), np.array([True, False]), "should be [ True, False], and is [ True, True]"),
        ([False], [True], "should be [True], and is [False]"),
        (True, 0.25, "should be a number, and is True"),
        ((1, None), (1, 2), "item 1 of the value should be a number, and is None"),
        (None, True, "Is a `return` missing?"),
        (3, None, "should be None"),
        (3, (1, 2), "a tuple of 2 things"),
        ([3.0], 3.0, "should be one number"),
        (np.ones(3), np.ones(2), "has the shape (3,), and should have the shape (2,)"),
        ("stalled", "converged", "should be 'converged'"),
        (1e9, np.inf, "should be inf"),
        (np.nan, 1.0, "NaN or infinity"),
        ([np.inf, 3], [np.inf, 1], "wrong, by up to 2"),
    ],
)
def test_the_message_fits_the_type_of_the_answer(actual, expected, words):
    expect(lambda: expected, {}, expected)
    with pytest.raises(AssertionError) as caught:
        expect(lambda: actual, {}, expected)
    assert words in str(caught.value).splitlines()[0]


def test_any_correct_spelling_passes(capsys):
    check("update_z", lambda a, b, c: [(p - q) / c for p, q in zip(a, b)])
    check("update_mu", pt.update_mu)
    assert capsys.readouterr().out.count("is right") == 2


def stub(*arguments):
    raise NotImplementedError


def test_a_stub_gets_a_note_in_the_book_and_no_marks_in_an_assignment(capsys, monkeypatch):
    check("update_x", stub)
    assert "not attempted" in capsys.readouterr().out
    with pytest.raises(AssertionError, match="no marks"):
        expect(stub, {"x": 1}, 2)
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    with pytest.raises(AssertionError, match="no marks"):
        check("update_x", stub)
    with pytest.raises(AssertionError, match="write it yourself"):
        check("update_x", pt.update_x)
    check("update_x", solution("update_x"))


@pytest.fixture
def marking(monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")


@pytest.mark.parametrize("name", EXERCISES)
def test_in_marking_the_books_solution_passes_and_the_reference_does_not(name, marking, capsys):
    check(name, solution(name))
    assert "passes" in capsys.readouterr().out
    reference = EXERCISES[name].reference
    for borrowed in (reference, partial(reference), lambda *arguments: reference(*arguments)):
        with pytest.raises(AssertionError, match="write it yourself"):
            check(name, borrowed)


def test_an_exercise_allows_only_what_it_names(marking):
    right = solution("multiplier_step")
    with pytest.raises(AssertionError, match="own update_z"):
        check("multiplier_step", lambda *arguments: (right(*arguments), pt.update_z(1, 1, 1))[0])


def halving(x):
    return pt.update_delta(x, 0.5)


@pytest.mark.parametrize(
    "lent, use",
    [
        (halving, lambda f: f(2.0)),
        (partial(pt.update_delta, r=0.5), lambda f: f(2.0)),
        ({"updates": [halving]}, lambda held: held["updates"][0](2.0)),
        (pt.Problem(halving), lambda problem: problem.objective(2.0)),
        (pt.Box(0, 1), lambda project: project(np.array([2.0]))[0]),
    ],
)
def test_what_an_answer_is_handed_is_not_borrowed(lent, use):
    expect(use, {"lent": lent}, 1, sets_allowed=False)
    with pytest.raises(AssertionError, match="own update_z"):
        expect(lambda lent: use(lent) * pt.update_z(1, 0, 1), {"lent": lent}, 1)


def test_what_observe_calls_is_not_borrowed_but_what_the_answer_returns_is_watched():
    def observe(answer):
        return pt.update_z(answer()(2.0), 0, 1)

    exercise = lambda: lambda x: 0.5 * x, lambda _: ()
    grade(lambda: lambda x: x / 2, *exercise, observe=observe)
    with pytest.raises(AssertionError, match="own update_delta"):
        grade(lambda: halving, *exercise, observe=observe)


def test_an_import_is_not_a_call(monkeypatch):
    def answer():
        import plad_teach.exercises._chapters.theory  # noqa: F401

        return 1

    monkeypatch.setattr(
        pt.exercises._chapters, "theory", sys.modules["plad_teach.exercises._chapters.theory"]
    )
    monkeypatch.delitem(sys.modules, "plad_teach.exercises._chapters.theory")
    expect(answer, {}, 1)


@pytest.mark.parametrize("change", [{"step": 2}, {"tol": 1}])
def test_an_answer_may_not_change_a_dictionary_in_place(change):
    expect(lambda options: len(options | change) > 0, {"options": {"step": 1}}, True)
    with pytest.raises(AssertionError, match="changed its argument options"):
        expect(lambda options: options.update(change) or True, {"options": {"step": 1}}, True)


@pytest.mark.parametrize("name", ["circles_gradient", "licq_holds"])
def test_wrapping_a_reference_earns_nothing(name):
    reference, inputs = EXERCISES[name].reference, EXERCISES[name].inputs
    with pytest.raises(AssertionError, match="write it yourself"):
        grade(lambda *arguments: reference(*arguments), solution(name), inputs)


def test_a_students_exception_stays_theirs():
    with pytest.raises(ZeroDivisionError) as caught:
        check("update_delta", lambda delta, r: 1 / 0)
    assert "your update_delta(delta, r)" in caught.value.__notes__[0]


def test_an_unknown_name_lists_the_nearest():
    with pytest.raises(ValueError, match="are: update_lambda"):
        check("update_lamda", stub)


def test_grading_sees_through_an_alias_and_ignores_a_warning(capsys, recwarn):
    def reference(delta, r):
        return delta * r

    def inputs(rng):
        return tuple(rng.uniform(size=2))

    alias = pt.update_delta
    for borrowed in (lambda delta, r: alias(delta, r), lambda delta, r: reference(delta, r)):
        with pytest.raises(AssertionError, match="write it yourself"):
            grade(borrowed, reference, inputs)
    grade(lambda delta, r: min(delta * r, delta / 0), reference, inputs)
    assert not capsys.readouterr().err and not recwarn


def test_the_grader_tells_our_code_from_the_students():
    def halve(x):
        return x / 2

    def with_free_parts(x):
        from plad_teach.sets import Box

        pt.examples.shifted(1).problem.constraints(x)
        return pt.Problem(lambda x: 0, X=Box()).project(x) / 2

    def inputs(rng):
        return (rng.uniform(size=2),)

    beside_the_package = {}
    exec(compile("def answer(x): return x / 2", f"{PACKAGE}_course/a.py", "exec"), beside_the_package)
    for own in (with_free_parts, beside_the_package["answer"]):
        grade(own, halve, inputs)
    for borrowed in (lambda x: pt.update_z(x, 0, 2), lambda x: pt.updates.update_z(x, 0, 2)):
        with pytest.raises(AssertionError, match="own update_z"):
            grade(borrowed, halve, inputs)


def test_in_a_notebook_feedback_has_no_traceback_and_still_raises():
    cells = [
        "from plad_teach.exercises import check, expect\ncheck('update_delta', lambda delta, r: delta / r)",
        "expect(lambda x: x, {'x': 1}, 2)",
        "def mine(delta, r):\n    assert delta < 0, 'my own'\ncheck('update_delta', mine)",
        "def update_z():\n    raise NotImplementedError\ncheck('update_delta', lambda *_: update_z())",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in cells])
    ran = nbclient.execute(notebook, allow_errors=True)
    wrong, visible, own, waiting = (cell.outputs[0] for cell in ran.cells)
    assert "calls Exercise 3.4, update_z, which is still blank" in waiting.text
    assert wrong.ename == visible.ename == own.ename == "AssertionError"
    assert len(wrong.traceback) < 9 and "Likely mistake: δ grows" in wrong.traceback[-1]
    assert visible.traceback[0].startswith("✗") and ".py" not in "".join(wrong.traceback + visible.traceback)
    assert "mine" in "".join(own.traceback)
