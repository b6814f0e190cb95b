"""Run the benchmarks: `python -m benchmarks [name ...]`. It fails if a target is missed."""

import os
import sys
from importlib import import_module

NAMES = (
    "iteration",
    "standard",
    "cutest",
    "programs",
    "sphere",
    "monotone",
    "explorer",
    "static",
    "page",
    "lite",
    "marking",
)

os.environ["PLAD_TEACH_PROGRESS"] = "0"
if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"No benchmark is called {min(unknown)}. Choose from: {', '.join(NAMES)}.")
met = [verdict for name in sys.argv[1:] or NAMES for verdict in import_module(f"benchmarks.{name}").main()]
sys.exit(0 if all(met) else 1)
