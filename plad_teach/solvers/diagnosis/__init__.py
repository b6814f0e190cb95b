"""What the end of any method's run is judged by. Nothing here imports a method.

1. In what units? `_units` reads them off a `_flat` problem, and a `_point` is a `_sample` of f and c in them.
2. Is this a minimum? `_look` takes the second look, at the `_hessian` along the `_tangents`.
3. If the run failed, why? `_verdict` finds the facts for the message, with `_kinks`.
"""

from ._verdict import conclude

__all__ = ["conclude"]
