"""Each operation, recorded and run in Chromium, against NumPy on awkward values."""

from itertools import product

import numpy as np
import pytest

from plad_teach.widgets._parts import Model
from plad_teach.widgets._record.operations import JAVASCRIPT, SAME_FOR_TRUTHS, Unrecordable
from plad_teach.widgets._record.program import record

SIZES = [0.0, 0.1, 0.125, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 99.5, 2.675, 1e-5, 5e-324, 1e21, 1e308, np.inf]
AWKWARD = [*SIZES, *(-size for size in SIZES), np.nan]
PAIRS = [  # NumPy disagrees with itself on these two powers: some of its routes take a square root
    (a, b) for a, b in product(AWKWARD, repeat=2) if (str(a), b) not in (("-inf", 0.5), ("-0.0", 0.5))
]
RUN = """([program, pairs]) => {
  const { run } = eval(program);
  return pairs.map(([a, b]) => run({ a: Number(a), b: Number(b) })).map((scene) => ({
    text: scene.caption(0).text,
    numbers: scene.data.out.x.flat().map((x) => (Object.is(x, -0) ? "-0" : String(+x))).join(),
  }));
}"""
KINDS = {"float": lambda x: x, "truth": lambda x: x > 0, "count": lambda x: 3 * (x > 1) - 1 * (x != 0)}


@pytest.fixture(scope="module")
def in_browser(browser):
    page = browser.new_page()

    def in_browser(function=lambda a, b: a, text=lambda a: "", pairs=PAIRS):
        model = Model(
            lambda now: (text(now.v.a), True), lambda now: {"out": ([function(now.v.a, now.v.b)], [])}
        )
        spelled = [[repr(each).replace("inf", "Infinity") for each in pair] for pair in pairs]
        return page.evaluate(RUN, [record(model, {"a": 1.0, "b": 1.0}, None), spelled])

    yield in_browser
    page.close()


def compare(in_browser, function, signed_zeros=True):
    found = np.array([row["numbers"].split(",") for row in in_browser(function)], dtype=float)
    with np.errstate(all="ignore"):
        wanted = np.array([np.ravel(function(*map(np.float64, pair))) for pair in PAIRS], dtype=float)
    np.testing.assert_allclose(found, wanted, rtol=1e-14, atol=1e-320)
    if signed_zeros:
        assert (np.signbit(found) == np.signbit(wanted))[wanted == 0].all()


@pytest.mark.parametrize("name", [name for name in [*JAVASCRIPT, *SAME_FOR_TRUTHS] if name != "where"])
def test_an_operation_gives_what_numpy_gives_or_is_refused(in_browser, name):
    ufunc = getattr(np, name)
    for kinds in product(KINDS, repeat=ufunc.nin):
        try:
            compare(
                in_browser,
                lambda a, b, kinds=kinds: ufunc(*(KINDS[kind](x) for kind, x in zip(kinds, (a, b)))),
                signed_zeros=name not in ("minimum", "maximum"),  # which zero wins depends on the processor
            )
        except Unrecordable:
            assert set(kinds) != {"truth"} if name in SAME_FOR_TRUTHS else "float" not in kinds
        except (TypeError, ValueError):  # NumPy itself has no answer
            assert set(kinds) == {"truth"} or (name, kinds[-1]) == ("power", "count")


def both(a, b):
    return np.stack([a, b])


def stored(a, b):
    numbers = np.zeros_like(both(a, b))
    numbers[:] = both(a, b) > 0
    return numbers + numbers


FORMULAS = {
    "arrays of truths add as or": lambda a, b: (both(a, b) > 0) + (both(b, a) > 1),
    "np.sum counts": lambda a, b: np.sum(both(a, b) > 0),
    "so does the method": lambda a, b: (both(a, b) > 0).sum(),
    "so does Python's sum": lambda a, b: sum(both(a, b) > 0),
    "mean": lambda a, b: np.mean(both(a, b) > 0),
    "cumsum": lambda a, b: np.cumsum(both(a, b) > 0),
    "a truth times 1 is a number": lambda a, b: 1 * (a > 0) + (b > 0) * 1,
    "a truth among numbers is a number": lambda a, b: both(a > 0, b)[:1] + both(b > 0, a)[:1],
    "a truth stored in floats is a number": stored,
    "where": lambda a, b: np.where(a, b, a > 0),
    "where makes numbers": lambda a, b: np.where([True], a > 0, b) + np.where([True], b > 0, a),
    "zero plus": lambda a, b: both(a + 0, 0.0 + b),
    "constants": lambda a, b: np.stack([a // 0.1, a % -3, 1**b, a**2, a**1, a - 0, a / 1]),
    "max": lambda a, b: both(np.max(both(a, b)), both(a, b).min()) + 0,
    "clip": lambda a, b: np.clip(a, -1, b) + 0,
    "nan_to_num": lambda a, b: np.nan_to_num(both(a, b)),
}
REFUSED = {
    "two truths, perhaps Python's": lambda a, b: (a > 0) + (b > 0),
    "a product of truths": lambda a, b: (both(a, b) > 0) @ (both(b, a) > 0),
    "differences of truths": lambda a, b: np.diff(both(a, b) > 0),
    "bits": lambda a, b: (2 * (a > 0)) & 1,
    "round": lambda a, b: round(a),
    "np.round": lambda a, b: np.round(both(a, b), 1),
    "a mask": lambda a, b: np.divide(a, b, out=both(a, b), where=b != 0),
}


@pytest.mark.parametrize("case", FORMULAS)
def test_a_formula_gives_what_numpy_gives(in_browser, case):
    compare(in_browser, FORMULAS[case])


@pytest.mark.parametrize("case", REFUSED)
def test_what_could_differ_is_refused(in_browser, case):
    with pytest.raises(Unrecordable):
        in_browser(REFUSED[case])


@pytest.mark.parametrize("spec", ["f", ".0f", ".2f", ".15f", "g", ".0g", ".1g", ".2g", ".3g", ".15g"])
def test_numbers_are_written_as_python_writes_them(in_browser, spec):
    values = [*AWKWARD, 0.375, 25.0, 1250.0, 999999.5, 0.0001, 0.00009999999]
    rows = in_browser(text=lambda a: format(a, spec), pairs=[(value, 0.0) for value in values])
    assert [row["text"] for row in rows] == [format(value, spec) for value in values]


@pytest.mark.parametrize("text", [str, "{}".format, "{:.2e}".format, "{:8.2f}".format, "{:.17g}".format])
def test_other_formats_are_refused(in_browser, text):
    with pytest.raises(Unrecordable, match="format"):
        in_browser(text=text)
