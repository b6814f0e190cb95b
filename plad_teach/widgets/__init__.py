"""The book's explorers. Each function returns an `Explorer`, which shows itself at the end of a cell."""

from .concepts import alpha_and_beta, kkt, normal_cone, penalty
from .explorer import Control, Explorer, Line, Panel, Scene
from .live import Live
from .runs import animation, mpcc, qcqp, two_circles, welcome
from .static import to_html
from .theory import counterexample, descent, mu_budget

__all__ = [
    "Control",
    "Explorer",
    "Line",
    "Live",
    "Panel",
    "Scene",
    "alpha_and_beta",
    "animation",
    "counterexample",
    "descent",
    "kkt",
    "mpcc",
    "mu_budget",
    "normal_cone",
    "penalty",
    "qcqp",
    "to_html",
    "two_circles",
    "welcome",
]
