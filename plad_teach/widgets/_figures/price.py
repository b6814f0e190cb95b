"""The price of a constraint on a classifier, interpolated from seven runs of Algorithm 1.

The runs are those of the chapter on a learned model, on scikit-learn's diabetes data (Efron, Hastie,
Johnstone and Tibshirani, 2004). They are too large to record, so their results are stored here.
`tests/widgets/figures/test_price.py` computes them again.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...plots.style import _OTHERS, INK, ITERATE, LAM, VALUE
from .._parts import Control, Handle, Line, Model, Moment, Panel
from ..explorer import Explorer

# One row for each run: the gap b, the loss, λ, and the mean prediction in group 1.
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
GAPS = RUNS[:, 0]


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


def price_of_a_constraint() -> Explorer:
    """A classifier's loss against the gap allowed between two groups, with the tangent of slope −λ."""

    def backdrop(ax: Axes) -> None:
        gaps = np.linspace(GAPS[0], GAPS[-1], 49)
        ax.plot(gaps, _between(RUNS[:, 1], gaps), color=VALUE, label="loss $F(b)$")
        ax.plot(GAPS, RUNS[:, 1], "o", color=INK, markersize=3, label="runs")

    def fixed(now: Moment) -> dict[str, Any]:
        b, span = now.v.b, np.array([-0.08, 0.08])
        _, loss, lam, mean = _between(RUNS, b)
        return {
            "tangent": (b + span, loss - lam * span),
            "guide": ([b, b], [0.48, loss]),
            "model": ([b], [loss]),
            "first": (PERCENTILES, _along_lines(FIRST, b)),
            "second": (PERCENTILES, _along_lines(SECOND, b)),
            "mean1": ([0, 100], [mean, mean]),
            "mean2": ([0, 100], [mean + b, mean + b]),
        }

    def caption(now: Moment) -> tuple[str, bool]:
        _, loss, lam, _ = _between(RUNS, now.v.b)
        note = f"At a gap of {now.v.b:.3f} the loss is {loss:.3f} and λ = {lam:.2f}."
        if lam > 0.02:
            return f"{note} A narrower gap costs more loss.", True
        if lam < -0.02:
            return f"{note} The price is negative: here a wider gap costs more loss.", True
        return f"{note} The constraint is all but free: the model would choose this gap anyway.", True

    trade_off = [
        Line("tangent", "slope −λ", LAM, kind="curve"),
        Line("guide", "", ITERATE, ":", "curve"),
        Line("model", "", ITERATE, kind="dots"),
    ]
    groups = [
        Line("first", "group 1", _OTHERS[0], kind="curve"),
        Line("mean1", "mean 1", _OTHERS[0], ":", "curve"),
        Line("second", "group 2", _OTHERS[1], "--", "curve"),
        Line("mean2", "mean 2", _OTHERS[1], "-.", "curve"),
    ]
    handles = [Handle("gap", "the gap b", "b", 0.48)]
    panels = [
        Panel("gap $b$", "loss", (-0.05, 0.21), (0.47, 0.62), trade_off, backdrop=backdrop, handles=handles),
        Panel("percentile within the group", "predicted probability", (0, 100), (0, 1), groups),
    ]
    control = Control("b", "gap b", 0.04, GAPS[0], GAPS[-1], 0.001)
    description = (
        "A classifier's loss against the gap between two groups' mean predictions, with a tangent of "
        "slope −λ. Beside it, the two groups' predictions draw together as the gap closes."
    )
    return Explorer(description, [control], panels, Model(caption, fixed))
