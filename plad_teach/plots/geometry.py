"""Pictures in the space of x: the contours of f, the constraints, X, and the path of a run."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from ..arrays import Array, Function, norm
from ..method.problem import Problem
from ..parsing import ProblemError, as_vector
from ..runs.result import Result
from ._panels import figure
from .series import _bounces, _key, _trace, vectors
from .style import _PATTERNS, CONSTRAINT, INK, ITERATE, ITERATION, OUTSIDE, VALUE, _colors, axes, legend

Window = Sequence[tuple[float, float]]  # (low, high) for each coordinate shown


def landscape(
    problem: Problem,
    window: Window,
    ax: Axes | None = None,
    *,
    plane: tuple[int, int] = (0, 1),
    through: Any = (0.0, 0.0),
    g: Function | None = None,
) -> Axes:
    """The contours of f, the curves cᵢ = 0, a grey shade outside X, and a red one where g ≤ 0 fails.

    With more than two variables it shows the slice through the point `through` along the entries `plane`.
    """
    ax = axes(ax, xlabel=f"$x_{{{plane[0] + 1}}}$", ylabel=f"$x_{{{plane[1] + 1}}}$")
    ax.grid(False)
    mesh = _Slice(window, plane, through, 81)
    u, v, f = mesh.u, mesh.v, mesh.sample(problem.objective)[..., 0]
    if f.count() and np.ma.ptp(f) > 0:
        contours = ax.contour(u, v, f, levels=9, colors=VALUE, linewidths=0.6, linestyles="solid", alpha=0.6)
        for label in ax.clabel(contours, list(contours.levels)[::2], fontsize=8, colors=INK, fmt="%g"):
            label.set_alpha(1)
    ax.plot([], [], color=VALUE, linewidth=0.6, linestyle="-", label="$f$")
    for i, curves in enumerate(mesh.zero_curves(problem.constraints)):
        _draw_constraint(ax, i, curves)
    if problem.X is not None:
        distance = mesh.sample(lambda x: norm(x - problem.project(x)))[..., 0]
        edge = 0.3 * min(u[1] - u[0], v[1] - v[0])
        if distance.max() > edge:
            ax.contourf(u, v, distance, levels=[edge, np.inf], colors=[OUTSIDE], alpha=0.25)
            ax.fill([], [], color=OUTSIDE, alpha=0.25, linewidth=0, linestyle="-", label="not in $X$")
    if g is not None:
        _forbid(ax, g, window, plane, through)
    comparable = 0.4 < (u[1] - u[0]) / (v[1] - v[0]) < 2.5
    ax.set(xlim=window[0], ylim=window[1], aspect="equal" if comparable else "auto")
    return legend(ax, 3)


def path(
    result: Result,
    ax: Axes | None = None,
    *,
    window: Window | None = None,
    plane: tuple[int, int] | None = None,
    g: Function | None = None,
) -> Axes:
    """The iterates over the `landscape`. Give the `g` that you solved with, to see what it forbids.

    Three variables get a view in space, unless `ax` is flat or a `plane` is given. Otherwise more than two
    variables are shown as a shadow on the slice through the last iterate. One variable is drawn against k.
    Of a run that bounces, every iterate is a dot, and only the first and the last steps are joined.
    """
    x = vectors(result, "x")
    if x.shape[1] == 1:
        ax = axes(ax, xlabel=ITERATION, ylabel="$x$")
        _trace(ax, x[:, 0], ITERATE)
        if g is not None:
            _forbid(ax, g, (ax.get_xlim(), ax.get_ylim()), (0, 0), result.x)
        return _key(ax)
    if x.shape[1] == 3 and plane is None and (ax is None or ax.name == "3d"):
        ax = _space(result.problem, window or _around(x), result.x.shape, ax, g)
    else:
        plane = plane or (0, 1)
        if max(plane) >= x.shape[1]:
            raise ProblemError(f"plane = {plane} does not fit {x.shape[1]} variables. Entries count from 0.")
        x = x[:, list(plane)]
        ax = landscape(result.problem, window or _around(x), ax, plane=plane, through=result.x, g=g)
    if bounces := _bounces(x):
        ax.plot(*x.T, ".", color=ITERATE, markersize=2, markeredgewidth=0, alpha=0.6, label="iterates")
        ax.plot(*x[:7].T, ":", color=ITERATE, linewidth=1, label="first steps")
        ax.plot(*x[-5:].T, ".-", color=ITERATE, markersize=5, linewidth=1, label="last steps")
    else:
        ax.plot(*x.T, ".-", color=ITERATE, markersize=3, linewidth=1.2, label="path")
    ax.plot(*x[:1].T, "o", color=ITERATE, markerfacecolor="white", label="start")
    ax.plot(*x[-1:].T, "*", color=ITERATE, markeredgecolor="white", markersize=13, label="end", zorder=9)
    return legend(ax, 3 if bounces or g is not None else 4)


def arrows(
    ax: Axes, at: Any, named_vectors: dict[str, Any], *, role: str | Mapping[str, str] | None = None
) -> Axes:
    """Labelled arrows from one point, in the constraints' colour or that of their `role` (see `curves`)."""
    colors = _colors(named_vectors, role)
    halo = [withStroke(linewidth=6, foreground="white")]  # an arrow may lie along a curve of its own colour
    for label, vector in named_vectors.items():
        color = colors.get(label, CONSTRAINT)
        tip = np.add(at, vector)
        look = {"arrowstyle": "-|>", "color": color, "lw": 2.5, "mutation_scale": 16, "path_effects": halo}
        ax.annotate("", tuple(tip), tuple(at), arrowprops=look)
        ax.annotate(label, tuple(tip), (-7, 7), textcoords="offset points", ha="right", color=color)
    ax.plot(*at, "o", color=INK, zorder=9)
    return ax


def _space(problem: Problem, window: Window, shape: tuple[int, ...], ax: Any, g: Function | None) -> Any:
    """Each surface cᵢ = 0, and the edge of g ≤ 0, within X, as a wire frame of its slices."""
    if ax is None:
        ax = figure(4.7, 4.5).add_subplot(projection="3d")
    stacks: dict[int, list[Array]] = {}
    for fixed, level in product(range(3), np.linspace(0, 1, 15)):
        a, b = (i for i in range(3) if i != fixed)
        height = window[fixed][0] + level * (window[fixed][1] - window[fixed][0])
        mesh = _Slice((window[a], window[b]), (a, b), np.full(shape, height), 36)
        edge = [] if g is None else mesh.zero_curves(partial(_worst, g))
        for i, curves in [*enumerate(mesh.zero_curves(problem.constraints)), *enumerate(edge, -1)]:
            for curve in curves:
                lifted = np.insert(curve, fixed, height, axis=1)
                lifted[[norm(p - problem.project(p.reshape(shape)).ravel()) > 1e-9 for p in lifted]] = np.nan
                stacks.setdefault(i, []).append(lifted)
    for i, curves in stacks.items():
        _draw_constraint(ax, i, curves, linewidth=0.5)
    ax.set(xlabel="$x_1$", ylabel="$x_2$", zlabel="$x_3$", xlim=window[0], ylim=window[1], zlim=window[2])
    ax.view_init(elev=14, azim=-22)
    ax.set_box_aspect(None, zoom=0.9)
    return ax


def _draw_constraint(ax: Axes, i: int, curves: list[Array], linewidth: float = 2.2) -> None:
    """The curves of entry i of c, or with i = −1 those of g."""
    name, dashes = (f"$c_{{{i + 1}}} = 0$", _PATTERNS[i % 6]) if i >= 0 else ("edge of $g ≤ 0$", ":")
    for j, curve in enumerate(curves):
        label = name if j == 0 and i < 4 else None
        ax.plot(*curve.T, color=CONSTRAINT, linestyle=dashes, linewidth=linewidth, label=label)


def _worst(g: Function, x: Any) -> Any:
    """The largest entry of g(x), which is positive where x is forbidden, as it is where g is undefined."""
    worst = np.max(np.hstack([*as_vector(g(x)), -1e100]))
    return np.where(worst < 1e100, worst, 1e100)


def _forbid(ax: Axes, g: Function, window: Window, plane: tuple[int, int], through: Any) -> None:
    """Shade what g forbids, and draw its edge. The plane (0, 0) is that of a lone variable against k."""
    mesh = _Slice(window, plane, through, 81)
    worst = mesh.sample(partial(_worst, g))[..., 0].filled(1e100)
    if worst.max() > 0:
        ax.contourf(mesh.u, mesh.v, worst, levels=[1e-300, np.inf], colors=[CONSTRAINT], alpha=0.13)
        ax.fill([], [], color=CONSTRAINT, alpha=0.13, linewidth=0, linestyle="-", label="forbidden: $g > 0$")
        ax.contour(mesh.u, mesh.v, worst, levels=[1e-300], colors=CONSTRAINT, linewidths=0.8)


class _Slice:
    """A square grid on the plane through a point along two of its entries."""

    def __init__(self, window: Window, plane: tuple[int, int], through: Any, size: int) -> None:
        self.u, self.v = np.linspace(*window[0], size), np.linspace(*window[1], size)
        self.plane, self.through = list(plane), through

    def sample(self, function: Function) -> Any:
        """The function's values, indexed [v, u, output] and masked where they are not finite."""
        x, values = np.array(self.through, dtype=float), {}
        with np.errstate(all="ignore"):
            for i, (b, a) in enumerate(product(self.v, self.u)):
                x.flat[self.plane] = a, b
                try:
                    values[i] = np.array(function(x), dtype=float, ndmin=1)
                except Exception as error:  # outside the function's domain
                    failure = error
        if not values:
            raise ProblemError(
                f"The problem cannot be evaluated anywhere in the window ({failure}). Change the window; "
                "with more than two variables, give a whole point as `through`."
            )
        table = np.full((len(self.v) * len(self.u), len(next(iter(values.values())))), np.nan)
        table[list(values)] = list(values.values())
        return np.ma.masked_invalid(table.reshape(len(self.v), len(self.u), table.shape[1]))

    def zero_curves(self, function: Function) -> Iterator[list[Array]]:
        """For each output, the curves on which it is zero."""
        for values in np.moveaxis(self.sample(function), -1, 0):
            curves: Any = contour_generator(self.u, self.v, values, line_type="Separate").lines(0)
            yield [curve for curve in curves if np.ptp(curve, axis=0).max() > 1e-9]


def _around(x: Array) -> Window:
    """A window around the path, leaving out any part that has run away."""
    near = x[np.abs(x - x[0]).max(axis=1) <= 1e3 * (1 + np.abs(x[0]).max())]
    low, high = near.min(axis=0), near.max(axis=0)
    margin = 0.2 * max((high - low).max(), 1.0)
    return list(zip(low - margin, high + margin))
