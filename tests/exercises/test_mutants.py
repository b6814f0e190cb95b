"""Change each printed solution in one small way. Unless that leaves it right, the check must fail."""

import ast
from copy import deepcopy

import pytest

from plad_teach.exercises import EXERCISES, judge

from .test_exercises import KEYBOARD, define, python_in

SWAPS = {
    ast.Lt: [ast.LtE, ast.Gt], ast.LtE: [ast.Lt, ast.GtE], ast.Gt: [ast.GtE, ast.Lt, ast.NotEq],
    ast.Eq: [ast.LtE, ast.GtE, ast.NotEq], ast.BitAnd: [ast.BitOr],
    ast.Add: [ast.Sub], ast.Sub: [ast.Add], ast.Mult: [ast.Div], ast.Div: [ast.Mult, ast.FloorDiv],
    ast.MatMult: [ast.Mult], ast.Pow: [ast.Mult],
}  # fmt: skip
RENAMES = {"min": "max", "mean": "sum", "sum": "mean", "norm": "sum", "isfinite": "isreal"}

# What no input that the exercise's text allows can tell from the solution.
EQUIVALENT = {
    "project_ball": {"distance <= radius → distance < radius"},  # a point on the sphere stays either way
    "circles_gradient": {
        "np.array([2, 0]) → [2, 0]",
        "np.array([-2 * (x[0] - 1), 2 * x[1]]) → [-2 * (x[0] - 1), 2 * x[1]]",
    },
    "licq_holds": {
        "x == 0 → x <= 0",
        "np.linalg.matrix_rank(rows) == len(rows) → np.linalg.matrix_rank(rows) >= len(rows)",
    },
    "unit_spacing": {  # the solvers take a list of pieces too
        "np.concatenate([x[:1], x[1:] - x[:-1] - 1]) → [x[:1], x[1:] - x[:-1] - 1]"
    },
    "gap_gradient": {"-A → A"},  # p and 1 − p change places
}


def variants(node):
    """What one slip could make of an expression."""
    if isinstance(node, ast.Compare):
        for other in SWAPS[type(node.ops[0])]:
            yield ast.Compare(node.left, [other()], node.comparators)
    elif isinstance(node, ast.BinOp):
        yield from (ast.BinOp(node.left, other(), node.right) for other in SWAPS[type(node.op)])
        yield from (node.left, node.right)
    elif isinstance(node, ast.BoolOp):
        yield from (ast.BoolOp(ast.Or(), node.values), *node.values)
    elif isinstance(node, ast.IfExp):
        yield from (node.body, node.orelse)
    elif isinstance(node, ast.UnaryOp):
        yield node.operand
    elif isinstance(node, ast.Call):
        yield from node.args[:1]
    elif isinstance(node, ast.Constant) and node.value is not None:
        yield from (ast.Constant(node.value + 1), ast.Constant(node.value - 1))
    elif isinstance(node, ast.Attribute) and node.attr == "T":
        yield node.value
    elif isinstance(node, ast.Attribute) and node.attr in RENAMES:
        yield ast.Attribute(node.value, RENAMES[node.attr])


def mutants(code):
    """Each is a description and its code."""
    tree = ast.parse(code)
    for index, node in enumerate(ast.walk(tree)):
        for variant in variants(node):
            mutant = deepcopy(tree)
            target = list(ast.walk(mutant))[index]
            target.__class__, target.__dict__ = type(variant), vars(variant)
            yield f"{ast.unparse(node)} → {ast.unparse(variant)}", ast.unparse(mutant)


def passes(name, code):
    try:
        judge(name, EXERCISES[name], define(code, name))
    except Exception:
        return False
    return True


@pytest.mark.parametrize("name", EXERCISES)
def test_only_equivalent_mutants_pass(name):
    code = python_in(KEYBOARD[name].split("<summary>Solution")[1])[0]
    changed = list(mutants(code))
    assert changed and passes(name, ast.unparse(ast.parse(code)))
    assert {change for change, mutant in changed if passes(name, mutant)} == EQUIVALENT.get(name, set())
