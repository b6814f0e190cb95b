"""The price of a constraint on two classifiers, each interpolated from seven runs of Algorithm 1.

The runs are those of the chapter on a learned model, on scikit-learn's diabetes data (Efron, Hastie,
Johnstone and Tibshirani, 2004). The full model is told each patient's sex, and the blind one is not.
The runs are too large to record, so their results are stored here.
`tests/widgets/figures/test_price.py` computes them again.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...plots.style import _OTHERS, ITERATE, LAM, VALUE
from .._parts import Control, Handle, Line, Model, Moment, Panel
from ..explorer import Explorer

# One row for each run of the blind model: the gap b, the loss, λ, and the mean prediction in group 1.
RUNS = np.array([
    [-0.04, 0.604217, 1.089275, 0.522326],
    [0.00, 0.565711, 0.839451, 0.500617],
    [0.04, 0.536880, 0.603089, 0.479540],
    [0.08, 0.517489, 0.364859, 0.460071],
    [0.12, 0.507932, 0.108324, 0.442413],
    [0.16, 0.509371, -0.190002, 0.426018],
    [0.20, 0.524255, -0.573867, 0.409927],
])  # fmt: skip
# These percentiles of the predictions in group 1 and in group 2, for the same runs.
PERCENTILES = np.arange(10, 100, 10)
FIRST = np.array([
    [0.236, 0.307, 0.359, 0.434, 0.526, 0.599, 0.668, 0.743, 0.816],
    [0.201, 0.264, 0.343, 0.413, 0.495, 0.556, 0.643, 0.744, 0.814],
    [0.169, 0.225, 0.289, 0.395, 0.456, 0.531, 0.636, 0.732, 0.846],
    [0.129, 0.188, 0.263, 0.347, 0.443, 0.522, 0.622, 0.725, 0.845],
    [0.107, 0.160, 0.239, 0.305, 0.416, 0.497, 0.618, 0.737, 0.842],
    [0.084, 0.135, 0.199, 0.283, 0.384, 0.477, 0.606, 0.758, 0.850],
    [0.067, 0.114, 0.160, 0.263, 0.334, 0.466, 0.597, 0.752, 0.872],
])  # fmt: skip
SECOND = np.array([
    [0.207, 0.286, 0.324, 0.381, 0.444, 0.520, 0.618, 0.703, 0.830],
    [0.201, 0.294, 0.330, 0.411, 0.458, 0.540, 0.643, 0.754, 0.833],
    [0.213, 0.285, 0.346, 0.435, 0.501, 0.559, 0.670, 0.778, 0.860],
    [0.207, 0.297, 0.356, 0.465, 0.554, 0.613, 0.698, 0.798, 0.884],
    [0.209, 0.301, 0.372, 0.486, 0.598, 0.661, 0.733, 0.821, 0.910],
    [0.192, 0.303, 0.409, 0.531, 0.641, 0.716, 0.780, 0.829, 0.926],
    [0.181, 0.342, 0.439, 0.556, 0.691, 0.766, 0.804, 0.867, 0.932],
])  # fmt: skip
# The gap, the loss and λ for the full model.
FULL = np.array([
    [-0.04, 0.496431, 0.100119],
    [0.00, 0.493715, 0.035498],
    [0.04, 0.493604, -0.030101],
    [0.08, 0.496135, -0.096572],
    [0.12, 0.501340, -0.163753],
    [0.16, 0.509243, -0.231484],
    [0.20, 0.519864, -0.299675],
])  # fmt: skip
GAPS = RUNS[:, 0]
FREE_GAPS = (0.022, 0.135)  # those that the full and the blind model choose with no constraint
FLAT = 0.005  # a smaller price rounds to 0.00
RAIL = 0.475  # the height at which the handle slides


def _between(table: Any, b: Any) -> Any:
    """The row of a table at any gap, from the polynomial through its rows (Lagrange's formula)."""
    total = 0
    for gap, row in zip(GAPS, table):
        weight = 1
        for other in GAPS[gap != GAPS]:
            weight = weight * (b - other) / (gap - other)
        total = total + weight * row
    return total


def _along_lines(table: Any, b: Any) -> Any:
    """The same by straight lines. Percentiles have kinks, at which a polynomial would overshoot."""
    spacing = GAPS[1] - GAPS[0]
    return sum(np.maximum(1 - abs(b - gap) / spacing, 0) * row for gap, row in zip(GAPS, table))


def _curves(ax: Axes) -> None:
    gaps = np.linspace(GAPS[0], GAPS[-1], 49)
    for name, table, dash in (("blind", RUNS, "-"), ("full", FULL, "--")):
        ax.plot(gaps, _between(table[:, 1], gaps), dash, color=VALUE, linewidth=2.5, label=f"{name} model")
        ax.plot(GAPS, table[:, 1], "o", color=VALUE, markersize=4)


def _fixed(now: Moment) -> dict[str, Any]:
    b, span = now.v.b, np.array([-0.06, 0.06])
    (_, loss, lam, mean), (_, full_loss, full_lam) = _between(RUNS, b), _between(FULL, b)
    return {
        "tangent": (b + span, loss - lam * span),
        "full_tangent": (b + span, full_loss - full_lam * span),
        "guide": ([b, b], [RAIL, np.maximum(loss, full_loss)]),
        "model": ([b, b], [loss, full_loss]),
        "first": (PERCENTILES, _along_lines(FIRST, b)),
        "second": (PERCENTILES, _along_lines(SECOND, b)),
        "mean1": ([0, 100], [mean, mean]),
        "mean2": ([0, 100], [mean + b, mean + b]),
    }


def _sentence(name: str, table: Any, b: Any) -> str:
    """It speaks of raising b, since below 0 a narrower gap is a larger b."""
    loss, lam = _between(table[:, 1:3], b)
    start = f"The {name} model has loss {loss:.3f} and λ"
    if lam > FLAT:
        return f"{start} = {lam:.3f}: raising b lowers its loss."
    if lam < -FLAT:
        return f"{start} = {lam:.3f}: raising b raises its loss."
    return f"{start} near 0: it would choose this gap anyway."


def _caption(now: Moment) -> tuple[str, bool]:
    return f"{_sentence('blind', RUNS, now.v.b)} {_sentence('full', FULL, now.v.b)}", True


def price_of_a_constraint() -> Explorer:
    """Two classifiers' losses against the gap asked for between two groups, with tangents of slope −λ."""
    prices = [
        Line("tangent", "slope −λ", LAM, kind="curve", width=1.3),
        Line("full_tangent", "", LAM, kind="curve", width=1.3),
        Line("guide", "", ITERATE, ":", "curve"),
        Line("model", "", ITERATE, kind="dots"),
    ]
    groups = [
        Line("first", "group 1", _OTHERS[0], kind="curve"),
        Line("mean1", "mean 1", _OTHERS[0], ":", "curve"),
        Line("second", "group 2", _OTHERS[1], "--", "curve"),
        Line("mean2", "mean 2", _OTHERS[1], "-.", "curve"),
    ]
    handles = [Handle("gap", "the gap b", "b", RAIL)]
    panels = [
        Panel(
            "gap $b$", "loss $F(b)$", (-0.05, 0.21), (0.46, 0.62), prices, backdrop=_curves, handles=handles
        ),
        Panel("percentile within the group", "blind model's prediction", (0, 100), (0, 1), groups),
    ]
    control = Control("b", "gap b", 0.06, GAPS[0], GAPS[-1], 0.001, marks=(0, *FREE_GAPS))
    description = (
        "Two classifiers' losses against the gap between two groups' mean predictions, with tangents of "
        "slope −λ. Near a gap of 0 the curve is steep for the model that is blind to sex, and almost flat "
        "for the full model. Beside them, the blind model's predictions in the two groups."
    )
    return Explorer(description, [control], panels, Model(_caption, _fixed))
