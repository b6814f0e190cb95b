"""SciPy programs as people write them: plain NumPy, loops where they come naturally, and no derivatives.

Each function returns the arguments of `scipy.optimize.minimize`.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import odeint, solve_ivp
from scipy.optimize import LinearConstraint, NonlinearConstraint
from scipy.special import gammaln

Call = dict[str, Any]
BUDGET = {"type": "eq", "fun": lambda w: np.sum(w) - 1}


def _market(n: int) -> tuple[Any, Any]:
    rng = np.random.default_rng(n)
    returns = rng.normal(0.08, 0.2, (250, n)) + rng.normal(0, 0.1, (250, 3)) @ rng.normal(0.5, 0.5, (3, n))
    return returns.mean(axis=0), np.cov(returns.T)


def least_variance(n: int = 40) -> Call:
    mean, cov = _market(n)
    target = {"type": "ineq", "fun": lambda w: mean @ w - np.quantile(mean, 0.7)}
    limits = {"bounds": [(0, 0.2)] * n, "constraints": [BUDGET, target]}
    return {"fun": lambda w: np.dot(w.T, np.dot(cov, w)), "x0": np.full(n, 1 / n), **limits}


def sharpe_ratio(n: int = 12) -> Call:
    mean, cov = _market(n)
    limits = {"bounds": [(0, 1)] * n, "constraints": BUDGET}
    return {"fun": lambda w: -(mean @ w - 0.02) / np.sqrt(w @ cov @ w), "x0": np.full(n, 1 / n), **limits}


def fit_in_a_loop() -> Call:
    def error(x: Any) -> Any:
        total = 0
        for t in np.linspace(0, 1, 300):
            total += (x[0] + x[1] * t - t**2) ** 2
        return total

    return {"fun": error, "x0": [0, 0], "constraints": BUDGET}


def two_exponentials() -> Call:
    t = np.linspace(0, 8, 120)
    y = 3 * np.exp(-1.7 * t) + np.exp(-0.2 * t) + np.random.default_rng(1).normal(0, 0.02, t.size)
    return {
        "fun": lambda p: np.sum((p[0] * np.exp(-p[1] * t) + p[2] * np.exp(-p[3] * t) - y) ** 2),
        "x0": [1, 1, 1, 0.1],
        "bounds": [(0, None)] * 4,
        "constraints": {"type": "ineq", "fun": lambda p: p[1] - p[3]},
    }


def gamma_likelihood() -> Call:
    y = np.random.default_rng(2).gamma(2.5, 1.8, 2000)
    return {
        "fun": lambda p: -np.sum((p[0] - 1) * np.log(y) - y / p[1] - p[0] * np.log(p[1]) - gammaln(p[0])),
        "x0": [1, 1],
        "bounds": [(1e-3, None)] * 2,
    }


def garch_likelihood() -> Call:
    rng, y, variance = np.random.default_rng(3), [0.0], 1.0
    for _ in range(500):
        variance = 0.1 + 0.15 * y[-1] ** 2 + 0.75 * variance
        y.append(math.sqrt(variance) * rng.normal())

    def deviance(p: Any) -> Any:
        variance = np.ones(len(y))
        for t in range(1, len(y)):
            variance[t] = p[0] + p[1] * y[t - 1] ** 2 + p[2] * variance[t - 1]
        return np.sum(np.log(variance) + np.square(y) / variance) / 2

    stationary = {"type": "ineq", "fun": lambda p: 0.999 - p[1] - p[2]}
    return {"fun": deviance, "x0": [0.3, 0.1, 0.5], "bounds": [(1e-6, 1)] * 3, "constraints": stationary}


def logistic_regression(n: int = 25) -> Call:
    rng = np.random.default_rng(4)
    A = rng.normal(size=(1000, n))
    y = np.sign(A @ rng.normal(size=n) + 2 * rng.normal(size=1000))
    ball = NonlinearConstraint(lambda w: w @ w, -np.inf, 4)
    return {"fun": lambda w: np.sum(np.log1p(np.exp(-y * (A @ w)))), "x0": np.zeros(n), "constraints": ball}


def epidemic_by_odeint() -> Call:
    def infected(p: Any) -> Any:
        def rates(u: Any, t: float) -> Any:
            return [-p[0] * u[0] * u[1], p[0] * u[0] * u[1] - p[1] * u[1]]

        return odeint(rates, [0.99, 0.01], np.linspace(0, 40, 30))[:, 1]

    seen = infected([0.5, 0.15]) + np.random.default_rng(5).normal(0, 0.005, 30)
    return {"fun": lambda p: np.sum((infected(p) - seen) ** 2), "x0": [0.3, 0.1], "bounds": [(0.01, 2)] * 2}


def oscillator_by_solve_ivp() -> Call:
    t = np.linspace(0, 10, 40)

    def path(p: Any) -> Any:
        return solve_ivp(lambda t, u: [u[1], -p[0] * u[0] - p[1] * u[1]], (0, 10), [1, 0], t_eval=t).y[0]

    seen = path([2, 0.4]) + np.random.default_rng(6).normal(0, 0.02, t.size)
    rough = {"bounds": [(0.1, 5)] * 2, "options": {"eps": 0.01}}
    return {"fun": lambda p: np.sum((path(p) - seen) ** 2), "x0": [1.5, 0.8], **rough}


def pendulum(steps: int) -> Call:
    h = 4 / steps

    def defects(z: Any) -> Any:
        angle, speed, u = np.split(z, [steps + 1, 2 * steps + 2])
        rows = [angle[0], speed[0], angle[-1] - np.pi, speed[-1]]
        for k in range(steps):
            rows.append(angle[k + 1] - angle[k] - h * (speed[k] + speed[k + 1]) / 2)
            rows.append(speed[k + 1] - speed[k] - h * (u[k] - np.sin((angle[k] + angle[k + 1]) / 2)))
        return np.array(rows)

    return {
        "fun": lambda z: h * np.sum(z[-steps:] ** 2),
        "x0": np.append(np.linspace(0, np.pi, steps + 1), np.zeros(2 * steps + 1)),
        "bounds": [(None, None)] * (2 * steps + 2) + [(-2, 2)] * steps,
        "constraints": {"type": "eq", "fun": defects},
    }


def hanging_chain(links: int = 30) -> Call:
    def lengths(z: Any) -> Any:
        x, y = np.concatenate([[0], z[: links - 1], [1]]), np.concatenate([[0], z[links - 1 :], [0]])
        return np.diff(x) ** 2 + np.diff(y) ** 2 - (1.5 / links) ** 2

    t = np.linspace(0, 1, links + 1)[1:-1]
    return {
        "fun": lambda z: z[links - 1 :].mean(),
        "x0": np.append(t, t * (t - 1)),
        "constraints": {"type": "eq", "fun": lengths},
    }


def control_by_shooting(steps: int = 20) -> Call:
    def cost(u: Any) -> Any:
        position, speed, total = 1.0, 0.0, 0.0
        for push in u:
            speed += 0.2 * (push - position + (1 - position**2) * speed)
            position += 0.2 * speed
            total += position**2 + speed**2 + 0.1 * push**2
        return total

    return {"fun": cost, "x0": np.zeros(steps), "bounds": [(-0.75, 1)] * steps}


def circles_in_a_square(k: int = 7) -> Call:
    def gap(z: Any, i: int, j: int) -> Any:
        return np.linalg.norm(z[2 * i : 2 * i + 2] - z[2 * j : 2 * j + 2]) - z[-1]

    return {
        "fun": lambda z: -z[-1],
        "x0": np.append(np.random.default_rng(7).uniform(size=2 * k), 0.1),
        "bounds": [(0, 1)] * (2 * k + 1),
        "constraints": [{"type": "ineq", "fun": gap, "args": (i, j)} for i in range(k) for j in range(i)],
    }


def transport(k: int = 6) -> Call:
    rng = np.random.default_rng(8)
    price, need = rng.uniform(1, 9, (k, k)), rng.uniform(10, 30, k)
    return {
        "fun": lambda x: np.sum(price * x.reshape(k, k) + 0.05 * x.reshape(k, k) ** 2),
        "x0": np.ones(k * k),
        "bounds": [(0, None)] * k * k,
        "constraints": [
            {"type": "eq", "fun": lambda x: x.reshape(k, k).sum(axis=0) - need},
            {"type": "ineq", "fun": lambda x: 25 - x.reshape(k, k).sum(axis=1)},
        ],
    }


def greatest_entropy(n: int = 50) -> Call:
    moments = LinearConstraint(np.linspace(0, 1, n) ** np.arange(3)[:, None], [1, 0.4, 0.2], [1, 0.4, 0.2])
    limits = {"bounds": [(1e-9, 1)] * n, "constraints": moments}
    return {"fun": lambda p: np.sum(p * np.log(p)), "x0": np.full(n, 1 / n), **limits}


def spring_design() -> Call:
    def margins(x: Any) -> Any:
        d, D, N = x
        shear = (4 * D**2 - d * D) / (12566 * (D * d**3 - d**4)) + 1 / (5108 * d**2)
        return [D**3 * N / (71785 * d**4) - 1, 1 - shear, 140.45 * d / (D**2 * N) - 1, 1.5 - d - D]

    return {
        "fun": lambda x: 100 * (x[2] + 2) * x[1] * x[0] ** 2,
        "x0": [0.06, 0.5, 10],
        "bounds": [(0.05, 0.2), (0.25, 1.3), (2, 15)],
        "constraints": {"type": "ineq", "fun": margins},
    }


def nearest_in_a_diamond() -> Call:
    diamond = {"type": "ineq", "fun": lambda x: 1 - abs(x[0]) - abs(x[1])}
    return {"fun": lambda x: (x[0] - 2) ** 2 + (x[1] - 0.5) ** 2, "x0": [0, 0], "constraints": diamond}


PROGRAMS: dict[str, Callable[[], Call]] = {
    "least variance": least_variance,
    "Sharpe ratio": sharpe_ratio,
    "fit in a loop": fit_in_a_loop,
    "two exponentials": two_exponentials,
    "gamma likelihood": gamma_likelihood,
    "GARCH likelihood": garch_likelihood,
    "logistic regression": logistic_regression,
    "epidemic by odeint": epidemic_by_odeint,
    "oscillator by solve_ivp": oscillator_by_solve_ivp,
    "pendulum, 20 steps": partial(pendulum, 20),
    "pendulum, 80 steps": partial(pendulum, 80),
    "hanging chain": hanging_chain,
    "control by shooting": control_by_shooting,
    "circles in a square": circles_in_a_square,
    "transport": transport,
    "greatest entropy": greatest_entropy,
    "spring design": spring_design,
    "nearest in a diamond": nearest_in_a_diamond,
}
