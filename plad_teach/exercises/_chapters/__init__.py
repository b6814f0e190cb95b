"""The book's exercises, in the order of its parts. Read `method` first. `draws` makes their random inputs."""

from . import (
    budget,
    controller,
    convergence,
    examples,
    inequalities,
    learning,
    method,
    practice,
    single_loop,
    theory,
)

EXERCISES = method.EXERCISES | examples.EXERCISES | theory.EXERCISES | practice.EXERCISES
EXERCISES |= controller.EXERCISES | convergence.EXERCISES | learning.EXERCISES | budget.EXERCISES
EXERCISES |= inequalities.EXERCISES | single_loop.EXERCISES
