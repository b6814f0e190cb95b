"""A problem's own units, read off its slopes and curvatures. Neither the user's nor an origin enter.

The size of a variable is the distance over which it changes f or a constraint by a typical amount.
The unit of f, or of a constraint, is its change when each variable moves by its size.
"""

import numpy as np

from ...arrays import Array
from ._flat import FlatProblem
from ._sample import Sample, scatter

PROBES = 12  # the most points that measure curvature. Any further variables share them.
MIXES = 5  # where the Jacobian is not formed, so many random sums of its rows are pooled to stand for it
WIDTH = 1e-4  # of a probe, beside the size of its variable
FITS = (1e-8, 1e-2)  # outside these shares of the size found, a probe is made again,
SWEEPS = 4  # at most so many times in all
SPACINGS = 1e3  # the fewest floating-point numbers that a probe or a size may span
JOURNEYS, SHRINKS = 5, 100  # a size that is over so many times the distance gone is cut, by up to this factor
LEEWAY = 10  # for a variable with curvature, slopes count so many times less: the steps treat them exactly
RAISED = 1e3  # a size that is so many times its variable's own length is put to the test:
FORETOLD = (1e-2, 1e6)  # f must change by a share within these of what its slope and curvature foretell


class Units:
    """The units at a sample: of x (`size`), of f (`f_unit`) and of each constraint (`c_unit`)."""

    def __init__(self, flat: FlatProblem, sample: Sample, earlier: "Units | None" = None) -> None:
        self.flat, self.start = flat, sample
        self._groups = np.arange(flat.n) % PROBES
        self._signs = np.where(np.arange(flat.n) < PROBES, 1, np.sign(scatter(flat.n)))
        self._spread = np.ones(1 + flat.m) if flat.has_jacobian else np.sqrt([1, flat.m])  # of a pooled row
        shortest = SPACINGS * np.spacing(np.abs(sample.x))
        # Only the first probes need a guess at the sizes. What they measure does not depend on it.
        size = np.where(sample.x != 0, np.abs(sample.x), 1) if earlier is None else earlier.size
        for _ in range(SWEEPS):
            widths = np.maximum(WIDTH * size, shortest)
            mix = self._mix(size)
            slopes, curvatures = self._derivatives(mix, widths)
            values = np.append(abs(sample.f), self._pooled(mix, sample.c if mix is None else mix @ sample.c))
            values[1:] /= self._spread[1:]
            rows = slice(None if mix is None else 1)  # a pooled slope and curvature are of different rows
            lengths = _lengths(slopes[rows], curvatures[rows], shortest)
            if earlier is not None:
                lengths = earlier._corrected(lengths, slopes, curvatures, np.abs(sample.x - flat.x0))
            size = self._balanced(lengths, values, slopes, curvatures, shortest)
            while (bold := (size > RAISED * lengths) & (lengths > 0)).any():
                if self._foretells(curvatures, size * bold):
                    break
                size = np.where(bold, np.sqrt(size * lengths), size)
            if ((FITS[0] * size < widths) & (widths <= np.maximum(FITS[1] * size, shortest))).all():
                break
        if not flat.is_box:  # P_X is known for one unit only
            matter = slopes.any(axis=0) | curvatures.any(axis=0)
            size = np.full(flat.n, np.median(size[matter]) if matter.any() else 1)
        self.size: Array = size
        self.changes = changes = _changes(slopes / self._spread[:, None], curvatures, size)
        changes = changes if mix is None else np.append(changes[0], self._slopes_of_c(size))
        values = np.abs(np.append(sample.f, sample.c))
        units = np.where(changes > 0, changes, np.where(values > 0, values, 1))
        self.f_unit, self.c_unit = float(units[0]), units[1:]

    def is_like(self, other: "Units", factor: float) -> bool:
        """Whether the sizes agree within this factor, and the units within its square."""
        own, theirs = (np.append(u.size, np.sqrt([u.f_unit, *u.c_unit])) for u in (self, other))
        return bool(np.maximum(own / theirs, theirs / own).max() <= factor)

    def _balanced(self, size: Array, values: Array, slopes: Array, curvatures: Array, least: Array) -> Array:
        """Raise each size, within the box's width, until it changes some function as much as others do."""
        width, misses = self.flat.upper - self.flat.lower, np.append(0, values[1:])

        def reach(size: Array, otherwise: Array) -> Array:
            changes = _changes(slopes / self._spread[:, None], curvatures, size)
            typical = np.where(changes > 0, changes + misses, otherwise)
            far = _reach(typical, slopes / np.where(curvatures.any(axis=0), LEEWAY, 1), curvatures)
            return np.minimum(np.where(far > least, far, 0), width)

        # Where nothing bends, the distance to the constraints is the only length. Failing that, f's to zero.
        for otherwise in (misses, values):
            size = size if size.any() else reach(size, otherwise)
        size = np.minimum(size if size.any() else 1, width)
        while not size.all() and (more := np.where(size > 0, 0, reach(size, 0 * values))).any():
            size = size + more  # sizes spread along a chain of constraints
        for _ in range(2):
            size = np.maximum(size, reach(size, 0 * values))
        size = np.where(size > 0, size, reach(size, misses))
        return np.maximum(np.where(size > 0, size, 1), least)

    def _corrected(self, lengths: Array, slopes: Array, curvatures: Array, travel: Array) -> Array:
        """Lengths that were read later, with what the run has shown since.

        Near a minimum all slopes vanish, so a size shrinks only where a function has steepened, or where the
        variable has moved far less than its size.
        """
        kept = np.minimum(self.size, _reach(self.changes, slopes, curvatures))
        return np.minimum(np.maximum(lengths, kept), np.maximum(JOURNEYS * travel, self.size / SHRINKS))

    def _foretells(self, curvatures: Array, move: Array) -> bool:
        """Whether the slope and curvature of f give an idea of it that far away. Those of eˣ do not."""
        start = self.start
        foretold = _changes(start.df[None], curvatures[:1], move)[0]
        change = max(abs(self.flat.sample(start.x + way * move).f - start.f) for way in (1, -1))
        return not (foretold and (change < FORETOLD[0] * foretold or change > FORETOLD[1] * foretold))

    def _mix(self, size: Array) -> Array | None:
        """The weights of the sums of constraints that stand for them all. None if each can be asked."""
        if self.flat.has_jacobian:
            return None
        slopes, m = self._slopes_of_c(size), self.flat.m
        return np.array([scatter(m, seed) for seed in range(MIXES)]) / np.where(slopes > 0, slopes, np.inf)

    @staticmethod
    def _pooled(mix: Array | None, rows: Array) -> Array:
        return np.abs(rows) if mix is None else np.sqrt(np.mean(rows**2, axis=0, keepdims=True))

    def _slopes_of_c(self, size: Array) -> Array:
        moves = (size * self._signs * (self._groups == group) for group in range(min(PROBES, size.size)))
        return np.sqrt(sum(self.start.push(move) ** 2 for move in moves))

    def _derivatives(self, mix: Array | None, widths: Array) -> tuple[Array, Array]:
        """The size of each function's slope in each variable, and of its curvature, by differences."""
        flat, start, x = self.flat, self.start, self.start.x
        weights = scatter(flat.m)

        def of_c(sample: Sample) -> Array:
            if mix is not None:
                return np.array([sample.pull(row) for row in mix])
            is_linear = flat.m > MIXES and np.array_equal(sample.pull(weights), start.pull(weights))
            return start.jacobian if is_linear else sample.jacobian

        room = np.minimum(x - flat.lower, flat.upper - x)
        widths = np.where(room > 0, np.minimum(widths, room / 10), widths)  # a log bends sharply at its bound
        moves = widths * np.where(room > 0, self._signs, np.where(x < flat.upper, 1, -1))
        slopes = np.vstack([np.abs(start.df), self._pooled(mix, here := of_c(start))])
        noise = (flat.derivatives.precision + 10 * flat.derivatives.error) * slopes
        own, others = np.zeros((2, *slopes.shape))
        for group in range(count := min(PROBES, flat.n)):
            probed = self._groups == group
            probe = flat.sample(x + moves * probed)
            change = np.vstack([np.abs(probe.df - start.df), self._pooled(mix, of_c(probe) - here)])
            change = np.where((change > noise) & (change < np.inf), change / widths, 0) ** 2
            own += change * probed
            others += change * ~probed
        self.is_linear: Array = ~(own + others).any(axis=0)
        # Variables that share a probe disturb each other about as much as the other probes do.
        return slopes, np.sqrt(own + others * (1 / count - 1 / flat.n))


def _changes(slopes: Array, curvatures: Array, size: Array) -> Array:
    """How much each function changes when every variable moves by its size."""
    return np.maximum(np.linalg.norm(slopes * size, axis=1), (curvatures * size**2).max(axis=1))


def _reach(typical: Array, slopes: Array, curvatures: Array) -> Array:
    """How far each variable may go before some function changes by its typical amount, or 0 if none does."""
    typical = np.where(typical > 0, typical, np.inf)[:, None]
    rate = np.maximum(np.sqrt(curvatures / typical), slopes / typical).max(axis=0)
    return np.where(rate > 0, 1 / rate, 0)


def _lengths(slopes: Array, curvatures: Array, shortest: Array) -> Array:
    """For each variable, the distance over which a slope doubles: the median of the functions', or 0."""
    lengths = slopes / curvatures
    lengths = np.sort(np.where(lengths > shortest, lengths, np.inf), axis=0)
    count = (lengths < np.inf).sum(axis=0)
    return np.where(count > 0, lengths[np.maximum(count - 1, 0) // 2, np.arange(count.size)], 0)
