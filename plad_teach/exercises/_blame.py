"""An answer may call earlier answers and helpers. When one of them raises, say which."""

import sys
from collections.abc import Collection
from itertools import dropwhile
from traceback import walk_tb
from types import CodeType, FrameType

LIBRARIES = sys.stdlib_module_names | {"autograd", "numpy", "plad_teach", "scipy", "sympy"}
NUMBERS = {
    "project_ball": "1.2", "penalty_violation": "1.3", "optimality": "1.4",
    "lagrangian_value": "2.1", "matching_beta": "2.2",
    "update_x": "3.1", "update_mu": "3.2", "update_lambda": "3.3",
    "update_z": "3.4", "update_delta": "3.5", "multiplier_step": "3.6", "mu_from_violation": "3.7",
    "circles_gradient": "4.1",
    "quadratic_gradient": "5.1", "rest_height": "5.2",
    "mpcc_first_step": "6.1", "licq_holds": "6.2",
    "mu_bound": "7.1", "smallest_r": "7.2",
    "largest_step": "8.1", "merit": "8.2",
    "is_success": "9.1", "scaled_border": "9.2",
    "next_step": "10.1", "profile_height": "10.2",
    "unit_spacing": "11.1", "can_multiplier": "11.2",
    "pi_update": "12.1", "fastest_settings": "12.2",
    "next_stage": "13.1", "least_curvature": "13.2",
    "gap_gradient": "14.1", "rise_in_loss": "14.2",
    "ceiling": "15.1", "budget_threshold": "15.2",
    "inequality_charge": "16.1", "kkt_errors": "16.2",
    "next_price": "17.1", "least_stiffness": "17.2",
}  # fmt: skip


def is_stub(error: Exception) -> bool:
    """A library's NotImplementedError, such as autograd's for a missing derivative, is an ordinary error."""
    *_, (innermost, _) = walk_tb(error.__traceback__)
    return isinstance(error, NotImplementedError) and _is_students(innermost)


def calls(error: Exception, name: str, answer: Collection[CodeType]) -> str:
    """The student's functions between the answer and the error, in words. Empty if the answer raised it."""
    frames = dropwhile(lambda f: f.f_code not in answer, (frame for frame, _ in walk_tb(error.__traceback__)))
    names = [frame.f_code.co_name for frame in frames if _is_students(frame) and frame.f_code not in answer]
    others = [other for other in dict.fromkeys(names) if other != name and other.isidentifier()]
    return ", which calls ".join(f"Exercise {NUMBERS[n]}, {n}" if n in NUMBERS else n for n in others)


def _is_students(frame: FrameType) -> bool:
    return frame.f_globals.get("__name__", "").partition(".")[0] not in LIBRARIES
