"""The 119 CUTEst problems of `cutest.csv`, at tol = 1e-6, with at most 1,500 points for each solver."""

import csv
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

from scipy.optimize import minimize

import plad_teach as pt

from .s2mpj import Cutest, OutOfPoints
from .timing import report

BUDGET = 1500
SOLVERS = ("solve_adaptive", "SLSQP", "trust-constr")


def attempt(name: str, best: float, solver: str) -> tuple[bool, bool, int]:
    """Whether the solver reported success, whether it was right to, and at how many points it looked."""
    problem = Cutest(name, BUDGET)
    try:
        with warnings.catch_warnings(action="ignore"):
            if solver == "solve_adaptive":
                result = pt.solve_adaptive(*problem.ours(), tol=1e-6, check_derivatives=False)
            else:
                result = minimize(**problem.scipys(), method=solver, tol=1e-6, options={"maxiter": BUDGET})
    except (OutOfPoints, ValueError):  # trust-constr refuses NaN, and more equations than variables
        return False, False, BUDGET
    points = len(problem.points)
    return bool(result.success), problem.is_solved(result.x[: problem.x0.size], best), points


def main() -> list[bool]:
    _, *rows = csv.reader(Path(__file__).with_suffix(".csv").read_text("utf-8").splitlines())
    names, bests, met = [row[0] for row in rows], [float(row[1]) for row in rows], []
    for solver in SOLVERS:
        with ProcessPoolExecutor() as pool:
            runs = dict(zip(names, pool.map(attempt, names, bests, [solver] * len(names))))
        unsolved = [name for name, (said, right, _) in runs.items() if not (said and right)]
        solved, false = len(runs) - len(unsolved), sum(said and not right for said, right, _ in runs.values())
        points = median(points for *_, points in runs.values())
        figure = f"{solved} of {len(runs)} solved; {false} false successes; median {points} points"
        if solver == "solve_adaptive":
            good = solved >= 117 and not false and points <= 22
            met.append(report(f"CUTEst: {solver}", figure, "117; 0; 22", good))
            report("CUTEst: it did not solve", ", ".join(unsolved))
        else:
            report(f"CUTEst: {solver}", figure)
    return met
