"""Find the user's own code in a stack of calls, and the very expression that it was evaluating."""

import linecache
import sys
import sysconfig
from itertools import islice
from pathlib import Path
from types import FrameType

PACKAGE = Path(__file__).parents[1]


def is_ours(frame: FrameType) -> bool:
    """Whether a frame runs code of this package."""
    return PACKAGE in Path(frame.f_code.co_filename).parents


def is_users(frame: FrameType) -> bool:
    """Whether a frame runs code from outside this package, Python and the installed libraries."""
    folders = {PACKAGE, *(Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib"))}
    folders |= {Path(sys.modules[n].__path__[0]) for n in ("autograd", "numpy", "scipy") if n in sys.modules}
    return folders.isdisjoint(Path(frame.f_code.co_filename).parents)


def caller_of_autograd() -> FrameType:
    """During a trace, the frame that asked for the operation being traced."""
    frame = sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith((str(__package__), "autograd.")):
        frame = frame.f_back
    return frame


def expression(frame: FrameType, instruction: int) -> str:
    """The source of one instruction, on one line. It is empty if Python has not kept the source."""
    first, last, start, end = next(islice(frame.f_code.co_positions(), instruction // 2, None))
    if first is None or last is None:
        return ""
    lines = [linecache.getline(frame.f_code.co_filename, i).encode() for i in range(first, last + 1)]
    lines[-1] = lines[-1][:end]  # the columns count bytes
    lines[0] = lines[0][start:]
    return " ".join(b" ".join(lines).decode(errors="replace").split())
