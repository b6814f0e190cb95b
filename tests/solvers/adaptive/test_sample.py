"""`Sample` walks autograd's trace by itself. It must agree with autograd's public functions."""

import autograd.numpy as np
import pytest
from autograd import grad, jacobian
from numpy.testing import assert_allclose, assert_array_equal

import plad_teach as pt
from plad_teach.examples import testset
from plad_teach.solvers.diagnosis._sample import Sample

X = np.array([0.7, -1.3, 2.1, 0.4])
CONSTRAINTS = {
    "an entry used often": lambda x: [x[0] * x[0] + x[0], x[0] * x[-1], x[3] ** 2],
    "a shared term": lambda x: [(s := np.sum(x**2)) * x[1], np.sin(s), s],
    "slices and repeated indices": lambda x: x[1:] * x[:-1] + x[np.array([0, 0, 2])],
    "a constant row": lambda x: [x[1], 3.0],
    "a branch": lambda x: np.where(x > 0, x**3, np.exp(x)),
    "x itself": lambda x: x,
    "a bare entry": lambda x: x[2],
    "entries beside the whole": lambda x: x * x[1] + x[-3] * x[::-1],
    "a loop over x": lambda x: [entry**2 for entry in x],
    "a derivative inside": lambda x: grad(lambda y: y[0] ** 2 * y[1] * x[2])(x),
}


def assert_agrees(problem, x):
    sample = Sample(problem, x.ravel(), x.shape)
    expected = jacobian(problem.constraints)(x).reshape(-1, x.size)
    lam = np.arange(1.0, len(expected) + 1)
    assert sample.f == problem.objective(x)
    assert_array_equal(sample.c, problem.constraints(x))
    assert_allclose(sample.df, grad(problem.objective)(x).ravel(), rtol=1e-12, atol=1e-12)
    assert_allclose(sample.jacobian, expected, rtol=1e-12, atol=1e-12)
    assert_allclose(sample.pull(lam), lam @ expected, rtol=1e-12, atol=1e-12)


@pytest.mark.parametrize("entry", testset.ALL, ids=lambda entry: entry["name"])
def test_standard_problems(entry):
    problem, x0 = testset.build(entry)
    assert_agrees(problem, x0 + np.linspace(0.01, 0.1, len(x0)))


@pytest.mark.parametrize("name", CONSTRAINTS)
def test_ways_to_write_constraints(name):
    assert_agrees(pt.Problem(lambda x: x[0] * np.sum(x), CONSTRAINTS[name]), X)


def test_a_matrix_of_variables():
    assert_agrees(pt.Problem(lambda x: x[0] @ x[1], lambda x: x.T @ x - x[0][1]), X.reshape(2, 2))


def test_an_objective_that_is_a_bare_entry():
    assert_agrees(pt.Problem(lambda x: x[1], lambda x: x[1] * x[0]), X)


def test_a_row_is_not_spoilt_by_an_infinite_slope_in_another():
    problem = pt.Problem(lambda x: x[0], lambda x: [np.sqrt(x[0]), x[0] + 2 * x[1]])
    with np.errstate(all="ignore"):
        assert_array_equal(Sample(problem, np.zeros(2), (2,)).jacobian, [[np.inf, 0], [1, 2]])


def test_functions_that_ignore_x():
    sample = Sample(pt.Problem(lambda x: 1.0, lambda x: [2.0]), X, X.shape)
    assert sample.f_is_constant
    assert_array_equal(np.vstack([sample.df, sample.jacobian, sample.pull(np.ones(1))]), np.zeros((3, 4)))
