"""A recording, held half way, as another thread sees it."""

import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

import autograd.numpy as np
import pytest
from autograd import grad
from autograd.core import VSpace, primitive_vjps
from autograd.tracer import Box, getval

import plad_teach as pt
from plad_teach import widgets
from plad_teach.examples import two_circles
from plad_teach.widgets._record.program import record


def recorder(meet_symbols=lambda: None):
    def f(x):
        if getval(x).dtype == object:
            meet_symbols()
        return np.sum(np.maximum(np.array([x[0], x[1], 1]), 0) ** 2)

    explorer = widgets.explore(pt.Problem(f, lambda x: x[0] - 1, pt.Ball([0, 0], 3)), [2, 1], max_iter=5)
    return lambda: record(explorer.compute, {each.name: each.value for each in explorer.controls}, None)


@contextmanager
def held():
    """A recording that waits inside f until the block ends."""
    inside, go_on = Event(), Event()
    work = recorder(lambda: (inside.set(), go_on.wait(60)))
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work)
        try:
            assert inside.wait(60)
            yield future
        finally:
            go_on.set()


def shared_state():
    ours = {name: vars(each) for name, each in sys.modules.items() if name.startswith("plad_teach")}
    tables = {**ours, "boxes": Box.type_mappings, "spaces": VSpace.mappings, "rules": primitive_vjps}
    entries = {(name, key): id(value) for name, table in tables.items() for key, value in table.items()}
    return entries, list(warnings.filters), np.geterr()


def solved():
    history = pt.solve(two_circles.problem, two_circles.x0, **two_circles.options, max_iter=50).history
    return history.x.tobytes(), history.lam.tobytes(), history.lagrangian.tobytes()


def test_another_thread_sees_nothing():
    program, result = recorder()(), solved()
    before = shared_state()
    with held() as recording:
        assert shared_state() == before and solved() == result
        with pytest.raises(TypeError, match="Can't differentiate w.r.t. type <class 'int'>"):
            grad(lambda x: x * x)(1)
    assert recording.result() == program


def test_recordings_at_once_all_succeed():
    alone = recorder()()
    with held() as first, held() as second:
        assert recorder()() == alone
    assert first.result() == second.result() == alone
