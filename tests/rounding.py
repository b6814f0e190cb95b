"""Imitate another processor's rounding: move the last bit of every gradient that autograd returns.

This is also a pytest plugin, which perturbs any tests that run in pytest's own process:

    pytest -p tests.rounding --rounding-seed 1 tests -m "not slow"
"""

import random
from contextlib import contextmanager
from unittest.mock import patch

import autograd.core
import numpy as np
import pytest

BACKWARD_PASS = autograd.core.backward_pass


def nudge(value, key):
    """Each entry, or the float just above or below it, as a hash of the entry and an odd `key` decides.

    Zeros, subnormal and non-finite numbers stay, and so does anything that autograd is still tracing.
    """
    if not isinstance(value, np.ndarray | float) or np.result_type(value) != np.float64:
        return value
    entries = np.array(value, ndmin=1)
    bits = entries.view(np.uint64)
    moves = ((bits * np.uint64(key)) >> np.uint64(32)) % np.uint64(3)
    movable = (abs(entries) > 1e-307) & (abs(entries) < 1e308)
    moved = np.where(movable, bits + moves - np.uint64(1), bits).view(np.float64).reshape(np.shape(value))
    return moved if isinstance(value, np.ndarray) else moved[()]


@contextmanager
def perturbed(seed):
    """Within this block, a gradient is a function of its unperturbed value and the seed."""
    key = random.Random(seed).getrandbits(64) | 1
    with patch.object(autograd.core, "backward_pass", lambda *args: nudge(BACKWARD_PASS(*args), key)):
        yield


def pytest_addoption(parser):
    parser.addoption("--rounding-seed", type=int, default=0, help="seed of the last bit of each gradient")


@pytest.fixture(autouse=True, scope="session")
def perturb_every_test(request):
    with perturbed(request.config.getoption("--rounding-seed")):
        yield
