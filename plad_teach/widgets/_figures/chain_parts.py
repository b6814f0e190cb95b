"""The parts of the chain's drawing. A point is an array whose last axis holds x and y."""

from typing import Any

import numpy as np

from ...examples import Chain

NEWTON_STEPS = 5
WHEEL, COIL = 0.05, 0.046  # the radii of a winch, and of a spring at rest
COILS, POINTS_PER_COIL = 3.5, 12
TURNS_PER_TENSION = 1.5
DOWN = np.array([0.0, -1.0])


def with_ends(chain: Chain, x: Any) -> Any:
    """`chain.joints` in plain NumPy, whose result the recorder can compare without branching."""
    return np.concatenate([np.array([[-1.0, 0.0]]), x, np.stack(chain.end)[None]])


def true_shape(chain: Chain) -> Any:
    """The joints of the chain that hangs with no link stretched, if its ends are within reach.

    Each joint carries one weight, so link i pulls along (h, v + i) times that weight, which thus plays no
    part in the shape. Newton's method finds the h and v for which the links reach the end.
    """
    link, across, up = chain.length / chain.links, chain.end[0] + 1, chain.end[1]
    i = np.arange(chain.links) - (chain.links - 1) / 2
    slack = np.maximum(np.sqrt(chain.length**2 - up**2) / across, 1 + 1e-9)
    bend = np.sqrt(6 * (slack - 1))  # Start from a smooth catenary, for which sinh(bend) = slack × bend.
    for _ in range(NEWTON_STEPS):
        bend = np.arcsinh(slack * bend)
    h, v = across / (2 * link * bend), up / (2 * link * np.tanh(bend))
    for _ in range(NEWTON_STEPS):
        tension = np.hypot(h, v + i)
        cos, sin, give = h / tension, (v + i) / tension, link / tension
        miss_x, miss_y = link * np.sum(cos) - across, link * np.sum(sin) - up
        a, b, d = np.sum(give * sin * sin), -np.sum(give * sin * cos), np.sum(give * cos * cos)
        determinant = a * d - b * b
        h, v = h - (d * miss_x - b * miss_y) / determinant, v - (a * miss_y - b * miss_x) / determinant
    links = np.stack([h + 0 * i, v + i], axis=1) * (link / np.hypot(h, v + i))[:, None]
    return with_ends(chain, np.cumsum(links, axis=0)[:-1] - [1, 0])


def strokes(pieces: Any) -> tuple[Any, Any]:
    """The x and y of one line, which lifts the pen after each row of points."""
    gaps = np.full((len(pieces), 1, 2), np.nan)
    points = np.concatenate([pieces, gaps], axis=1).reshape(-1, 2)
    return points[:, 0], points[:, 1]


def only(shown: Any, points: Any) -> Any:
    """The points, which vanish where `shown` is false."""
    return np.stack([np.where(shown, points[..., 0], np.nan), points[..., 1]], axis=-1)


def direction(angle: Any) -> Any:
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)


def circles(centres: Any, radius: Any, corners: int = 16) -> Any:
    return centres[:, None] + radius * direction(np.linspace(0, 2 * np.pi, corners + 1)).round(3)


def helix() -> tuple[Any, Any]:
    """A spring seen a little from one end: the share of the way along it, and to its side."""
    t = np.linspace(0, 1, round(COILS * POINTS_PER_COIL) + 1)
    angle = 2 * np.pi * COILS * t
    return (0.21 + 0.58 * t - 0.095 * np.cos(angle)).round(3), np.sin(angle).round(3)


def zigzag() -> tuple[Any, Any]:
    """A spring whose coils are pulled open, so that a thick wire does not fill them."""
    sides = np.array([0, 1, -1, 1, -1, 1, 0])
    return np.array([0.1, 0.18, 0.34, 0.5, 0.66, 0.82, 0.9]), sides


def springs(joints: Any, size: Any, pitch: Any, side: Any) -> Any:
    """A spring of this shape between each two winches."""
    links = joints[1:] - joints[:-1]
    along = links / np.hypot(links[:, 0], links[:, 1])[:, None]
    aside = np.stack([-along[:, 1], along[:, 0]], axis=1)
    first, last = joints[:-1] + size * WHEEL * along, joints[1:] - size * WHEEL * along
    middle = first[:, None] + pitch[:, None] * (last - first)[:, None]
    wire = middle + side[:, None] * (size * COIL * aside)[:, None]
    return np.concatenate([first[:, None], wire, last[:, None]], axis=1)


def cranks(hubs: Any, mu: Any, size: Any) -> tuple[Any, Any]:
    """The spokes of each winch, and the knob of its crank, which turns clockwise from the top as μ grows."""
    arm = size * WHEEL * direction(np.pi / 2 - 2 * np.pi * TURNS_PER_TENSION * mu)
    across, knobs = np.stack([-arm[:, 1], arm[:, 0]], axis=1), hubs + 1.6 * arm
    return np.stack([knobs, hubs - arm, hubs, hubs + across, hubs - across], axis=1), knobs


def weights(joints: Any, weight: Any, size: Any) -> tuple[Any, Any]:
    """The thread under each joint, and the weight on it, whose volume is in proportion."""
    tops = joints + size * 0.19 * DOWN
    outline = np.array([[-0.55, 0], [0.55, 0], [0.9, -1.6], [-0.9, -1.6], [-0.55, 0]])
    return np.stack([joints, tops], axis=1), tops[:, None] + size * 0.085 * weight ** (1 / 3) * outline
