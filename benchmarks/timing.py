"""Timing that is fair on a noisy machine: alternate the contestants, and keep each one's best."""

import time
from collections.abc import Callable


def best_times(*jobs: Callable[[], object], repeats: int) -> list[float]:
    """The shortest of `repeats` runs of each job, in seconds."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for i, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[i] = min(best[i], time.perf_counter() - start)
    return best


def report(name: str, figure: str, target: str = "", met: bool = True) -> bool:
    """Print one line, and pass on whether its target was met."""
    print(
        f"{name:<52}{figure}" + (f"  [{target}: {'met' if met else 'MISSED'}]" if target else ""), flush=True
    )
    return met
