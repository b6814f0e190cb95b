"""The book's explorers. Each function returns an `Explorer`, which shows itself at the end of a cell."""

from ._chain import hanging_chain
from ._explore import explore
from ._learned import price_of_a_constraint
from ._nearly_kkt import nearly_kkt
from ._notebook import Interactive
from ._regimes import regimes
from .concepts import alpha_and_beta, kkt, normal_cone, penalty
from .explorer import Control, Explorer, Handle, Line, Panel, Scene
from .live import Live
from .runs import animation, mpcc, qcqp, two_circles, welcome
from .static import to_html
from .theory import counterexample, descent, mu_budget, mu_plane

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
    "explore",
    "hanging_chain",
    "kkt",
    "mpcc",
    "mu_budget",
    "mu_plane",
    "normal_cone",
    "penalty",
    "qcqp",
    "price_of_a_constraint",
    "nearly_kkt",
    "regimes",
    "to_html",
    "two_circles",
    "welcome",
]
