"""Plain SciPy programs with no derivatives given: `scipy_method` beside SLSQP."""

import time
import warnings
from functools import partial
from statistics import median
from typing import Any

from scipy.optimize import minimize

import plad_teach as pt

from .programs_set import PROGRAMS, Call
from .timing import median_times, report

SLOW = 1.0  # seconds, from which a program counts for the worst ratio
SECONDS = 2.0  # spent on each program, in at least 3 and at most 25 turns


def run(method: Any, call: Call) -> Any:
    with warnings.catch_warnings(action="ignore"):
        return minimize(**{**call, "options": {"maxiter": 1000, **call.get("options", {})}}, method=method)


def is_right(ours: Any, theirs: Any) -> bool:
    """Feasible, and a success or no higher than SLSQP's end. A success may be another local minimum."""
    return bool(ours.constr_violation <= 1e-6 and (ours.success or ours.fun <= theirs.fun + 1e-6))


def main() -> list[bool]:
    ratios, slow, right = [], [], 0
    for name, program in PROGRAMS.items():
        jobs = [partial(run, method, program()) for method in (pt.scipy_method, "SLSQP")]
        start = time.perf_counter()
        ours, theirs = (job() for job in jobs)
        turns = min(max(int(SECONDS / (time.perf_counter() - start)), 3), 25)
        own, slsqp = median_times(*jobs, repeats=turns)
        ratios.append(own / slsqp)
        slow += [own / slsqp] * (own > SLOW)
        right += is_right(ours, theirs)
        report(
            f"{name}, n = {ours.x.size}",
            f"{own / slsqp:5.1f} × {1000 * slsqp:5.1f} ms; calls of f {ours.nfev} and {theirs.nfev}; "
            f"f = {ours.fun:.7g} and {theirs.fun:.7g}; status {ours.status} and {theirs.status}",
        )
    middle, worst = median(ratios), max(slow, default=0)
    return [
        report("answers", f"{right} of {len(PROGRAMS)}", "all", right == len(PROGRAMS)),
        report("median time: scipy_method / SLSQP", f"{middle:.1f}", "at most 4", middle <= 4),
        report(
            "the worst that takes over a second",
            f"{worst:.1f}" if slow else "none",
            "at most 10",
            worst <= 10,
        ),
    ]
