"""Timing that is fair on a noisy machine: alternate the contestants, and take medians."""

import time
from collections.abc import Callable
from statistics import median


def median_times(*jobs: Callable[[], object], repeats: int) -> list[float]:
    """The median of `repeats` runs of each job, in seconds."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(repeats):
        for job, taken in zip(jobs, times):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [median(taken) for taken in times]


def report(name: str, figure: str, target: str = "", met: bool = True) -> bool:
    """Print one line, and pass on whether its target was met."""
    print(
        f"{name:<51} {figure}" + (f"  [{target}: {'met' if met else 'MISSED'}]" if target else ""), flush=True
    )
    return met
