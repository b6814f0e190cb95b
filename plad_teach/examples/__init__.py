"""Problems to try: the paper's three examples with its settings, and the counterexample to its Theorem 2.

`testset` has 25 standard problems with known optima.
"""

from ._chain import Chain
from ._paper import Q1, Q2, Example, Q, mpcc, q, q1, q2, qcqp, shifted, two_circles

__all__ = ["Chain", "Example", "Q", "Q1", "Q2", "mpcc", "q", "q1", "q2", "qcqp", "shifted", "two_circles"]
