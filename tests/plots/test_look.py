from io import BytesIO
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from matplotlib.colors import rgb_to_hsv, to_rgb
from PIL import Image

import plad_teach as pt
from plad_teach import lemmas, plots
from plad_teach.examples import two_circles
from plad_teach.plots import _panels, style
from tools.building import figures

from ..helpers import run

ROLES = [*style._ROLES.values(), style.OUTSIDE]


def colors(*axs):
    return {line.get_label(): line.get_color() for ax in axs for line in ax.lines}


def test_no_two_colours_are_alike():
    for a, b in combinations([*ROLES, *style._OTHERS], 2):
        assert np.linalg.norm(np.subtract(to_rgb(a), to_rgb(b))) > 0.25, (a, b)


def test_red_is_red_and_amber_is_amber():
    red, amber = (360 * rgb_to_hsv(to_rgb(color))[0] for color in (style.CONSTRAINT, style.VALUE))
    assert min(red, 360 - red) < 8 and 35 < amber < 50


def test_constraints_stand_out_from_contours_without_their_hue():
    ax = plots.landscape(two_circles.problem, [(-2, 4), (-2, 2)])
    contours, circles = ax.collections[0], [line for line in ax.lines if "c_" in line.get_label()]
    assert len(circles) == 2 and contours.get_alpha() < 0.7
    assert all(line.get_linewidth() > 3 * max(contours.get_linewidth()) for line in circles)


def test_the_key_shows_every_role():
    key = (Path(__file__).parents[2] / "book/notation.md").read_text(encoding="utf-8")
    assert all(color in key for color in ROLES if color != style.INK)


def test_a_run_is_drawn_in_its_roles():
    assert (
        colors(*plots.overview(run(two_circles, max_iter=30))).items()
        >= {
            **dict.fromkeys(["path", "start", "end"], style.ITERATE),
            **dict.fromkeys(["$c_{1} = 0$", "$c_{2} = 0$", "feasibility ‖c‖"], style.CONSTRAINT),
            **dict.fromkeys(["$λ_1$", "$λ_2$"], style.LAM),
            **dict.fromkeys(["$μ_1$", "$μ_2$"], style.MU),
            "$f$": style.VALUE,
            "optimality": style.SLOPE,
        }.items()
    )
    assert plots.lagrangian(run(two_circles, max_iter=3)).lines[0].get_color() == style.VALUE


def test_curves_take_a_role_only_when_told():
    named = {name: [1, 2] for name in "abcdef"}
    assert not set(colors(plots.curves(named)).values()) & set(ROLES)
    assert colors(plots.curves(named, role={"b": "mu"}))["b"] == style.MU
    first, second, *_ = plots.curves(named, role="lam").lines
    assert first.get_color() == second.get_color() == style.LAM
    assert first.get_linestyle() != second.get_linestyle()
    for role in ("green", {"z": "mu"}):
        with pytest.raises(pt.ProblemError, match="role"):
            plots.curves(named, role=role)


def test_a_claim_has_subscripts_and_hues_of_its_own():
    sides, slack = plots.claim(lemmas.bounded_lambda(run(two_circles, max_iter=9), f_low=-16))
    assert r"f$_{\mathrm{low}}$" in sides.get_title("left")
    assert set(colors(sides, slack).values()) <= {*style._OTHERS, style.INK}


def test_only_a_run_that_bounces_gets_bands():
    bouncing = run(two_circles, step=0.02, max_iter=1000)
    for plot in (plots.lagrangian, plots.multipliers, plots.residuals):
        assert plot(bouncing).collections and not plot(run(two_circles)).collections
    high, low = (line.get_ydata() for line in plots.residuals(bouncing).lines[:2])
    assert np.all((low <= bouncing.history.optimality) & (bouncing.history.optimality <= high))
    assert "path" not in colors(plots.path(bouncing))


def test_the_book_gets_described_panels_in_both_themes(tmp_path):
    axs = plots.overview(run(two_circles, max_iter=30))
    panels = [Image.open(BytesIO(data)) for data in _panels.pictures(axs[0].figure)]
    assert len(panels) == 4 and len({panel.size for panel in panels}) == 1
    html = figures.figure_html(panels, 'A "run".', tmp_path, "../_images")
    assert "A &quot;run&quot;." in html and "Panel 4 of 4: residual against iteration k" in html
    assert sum(file.stat().st_size for file in tmp_path.iterdir()) < 200_000
    dark = np.asarray(Image.open(BytesIO(figures.themed(panels[2], "dark"))).convert("RGB"))
    assert tuple(dark[0, 0]) == figures.PAPER["dark"]
    assert np.abs(dark - 255 * np.array(to_rgb(style.MU))).max(axis=2).min() < 6
