"""The book's explorers. Each function returns an `Explorer`, which shows itself at the end of a cell.

Read `explorer` first, and then a figure in `_figures`. The rest is machinery: `_showing` puts a figure in a
page or a notebook, `_record` turns its Python into JavaScript, and `_viewer` draws it. All use the `_parts`.
"""

from importlib import import_module

from ._figures.animation import animation
from ._figures.budget import counterexample, mu_budget, mu_plane
from ._figures.chain import hanging_chain
from ._figures.descent import descent
from ._figures.descent_ledger import descent_ledger
from ._figures.duality_gap import duality_gap
from ._figures.examples import mpcc, qcqp, two_circles
from ._figures.explore import explore
from ._figures.kkt import kkt, normal_cone
from ._figures.nearly_kkt import nearly_kkt
from ._figures.one_iteration import one_iteration
from ._figures.penalties import alpha_and_beta, penalty
from ._figures.price import price_of_a_constraint
from ._figures.regimes import regimes
from ._figures.rope import rope
from ._figures.saddle import saddle
from ._figures.stiffening import stiffening
from ._figures.two_cases import two_cases
from ._figures.welcome import welcome
from ._showing.live import Live
from ._showing.notebook import Interactive
from ._showing.page import to_html
from .explorer import Control, Explorer, Handle, Line, Panel, Scene

__all__ = [
    "Control",
    "Explorer",
    "Handle",
    "Interactive",
    "Line",
    "Live",
    "Panel",
    "Scene",
    "alpha_and_beta",
    "animation",
    "counterexample",
    "descent",
    "descent_ledger",
    "duality_gap",
    "explore",
    "hanging_chain",
    "kkt",
    "mpcc",
    "mu_budget",
    "mu_plane",
    "nearly_kkt",
    "normal_cone",
    "one_iteration",
    "penalty",
    "price_of_a_constraint",
    "qcqp",
    "regimes",
    "rope",
    "saddle",
    "stiffening",
    "to_html",
    "two_cases",
    "two_circles",
    "welcome",
]

__getattr__ = import_module("plad_teach._released").old_modules(__name__)
