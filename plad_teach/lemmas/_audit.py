"""Is this run Algorithm 1? Each line is recomputed from the run's values, without the package's updates."""

import numpy as np

from ..runs.result import Result
from .claims import ROUNDING, Check, Run, compare, norms


@np.errstate(all="ignore")
def audit(result: Result) -> list[Check]:
    """One Check for each of the five updates. All hold for a true run with the settings that it declares.

    The lemmas are inequalities, and a wrong method can satisfy them. These are equations. Entry k is how far
    iterate k + 1 is from what that line gives, so a changed line fails its own check and no other. A change
    that makes no difference on this run cannot be seen.
    """
    run, shape = Run(result), result.x.shape
    x, lam, mu, z, delta, settings = run.x, run.lam, run.mu, run.z, run.delta[:, None], run.settings
    c, pull, projected = np.zeros_like(lam), np.zeros_like(x), np.zeros_like(x)
    for k, (_, c[k], gradient_at) in enumerate(run.linearized()):
        pull[k] = settings.step * gradient_at(lam[k]).ravel()
        projected[k] = result.problem.project((x[k] - pull[k]).reshape(shape)).ravel()
    gap = lam - mu
    move = delta * gap / (norms(gap)[:, None] ** 2 + 1)

    lines = {  # what the run has, what the line gives, and the terms whose rounding may part them
        "update_x: xₖ₊₁ = P_X[xₖ − step · ∇ₓL]": (x[1:], projected[:-1], [x[:-1], pull[:-1]]),
        "update_mu: μₖ₊₁ = μₖ + δₖ (λₖ − μₖ) / (‖λₖ − μₖ‖² + 1)": (
            mu[1:],
            (mu + move)[:-1],
            [mu[:-1], move[:-1]],
        ),
        "update_lambda: λₖ₊₁ = μₖ₊₁ + ρ c(xₖ₊₁)": (lam[1:], (mu + run.rho * c)[1:], [mu[1:], lam[1:]]),
        "update_z: zₖ₊₁ = (λₖ₊₁ − μₖ₊₁) / α": (
            z[1:],
            gap[1:] / settings.alpha,
            [lam[1:] / settings.alpha, z[1:]],
        ),
        "update_delta: δₖ₊₁ = r δₖ": (delta[1:], settings.r * delta[:-1], [delta[1:]]),
    }
    return [
        compare(
            f"Line {i}, {claim}",
            norms(found - wanted),
            0.0,
            ROUNDING * sum(map(norms, terms)) + 1e-150,
            equality=True,
        )
        for i, (claim, (found, wanted, terms)) in enumerate(lines.items(), 1)
    ]
