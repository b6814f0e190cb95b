"""An exception as output: the reader's own lines, the message, and what to do if the page is the cause."""

import linecache
import re
import traceback
from typing import Any, NoReturn

from .imports import NotFetched

FILE, CELL = "<cell {}>", re.compile(r"<cell (\d+)>")  # the file name of a cell's code
MOST_LINES = 6  # of a traceback: its first and its last
ELSEWHERE = "download the chapter and run it in Jupyter"
ALONE = (
    "An exercise has only the imports and the answers that stand above it under Exercises. "
    "Import or define that name here, or correct the answer that should define it."
)


class NoKeyboard(RuntimeError):
    """Python runs apart from the page, and cannot wait for it."""


def no_input(prompt: object = "") -> NoReturn:
    raise NoKeyboard("input() cannot ask you anything here. Write the value into the cell, as in n = 3.")


def described(error: BaseException, is_exercise: bool) -> dict[str, Any]:
    """`places` has a cell and a line for each of the reader's frames, the innermost last."""
    if render := getattr(error, "_render_traceback_", None):  # the verdict of an exercise
        return {"kind": "error", "places": [], "text": "\n".join(render()), "advice": ""}
    frames = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    message = "".join(traceback.format_exception_only(error))
    if isinstance(error, SyntaxError) and CELL.fullmatch(error.filename or ""):
        frames, message = [(error.filename or "", error.lineno or 1)], f"{type(error).__name__}: {error.msg}"
    places = [
        {"cell": int(match[1]), "line": line, "code": linecache.getline(file, line).strip()}
        for file, line in frames
        if (match := CELL.fullmatch(file))
    ]
    places = places if len(places) <= MOST_LINES else places[: MOST_LINES // 2] + places[-MOST_LINES // 2 :]
    advice = _advice(error, str(places[-1]["code"]) if places else "")
    advice = ALONE if is_exercise and type(error) is NameError else advice
    text = "" if isinstance(error, NoKeyboard | NotFetched) else message.strip()
    return {"kind": "error", "places": places, "text": text, "advice": advice}


def _advice(error: BaseException, line: str) -> str:
    if isinstance(error, NoKeyboard):
        return str(error)
    if isinstance(error, NotFetched):
        return f"The download of {error} failed. Check your connection, and press Run again."
    if isinstance(error, ModuleNotFoundError) and "." not in (error.name or "."):
        have = "NumPy, SciPy, matplotlib, SymPy, scikit-learn, autograd and plad_teach"
        return f"The package {error.name} is not in this page, which has {have}. For others, {ELSEWHERE}."
    if isinstance(error, MemoryError) or (isinstance(error, ValueError) and _is_too_big(str(error))):
        return f"Python ran out of memory. Try a smaller size, or {ELSEWHERE}."
    if isinstance(error, SyntaxError) and line.startswith(("%", "!")):
        return f"Lines that start with % or ! need IPython. Take this one out, or {ELSEWHERE}."
    return ""


def _is_too_big(message: str) -> bool:
    """NumPy's words for a size beyond the 32 bits of a browser's Python. It has no class for them."""
    return message.startswith(("array is too big", "Maximum allowed"))
