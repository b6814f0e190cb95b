"""A right answer to 1_build, and ways to hand it in."""

import copy
import io
import json
import zipfile

FIRST, SECOND = "1_build", "2_lemmas"
WRITTEN = "The solution is (2/3, 2/3, 2/3)."


def load(folder, name=FIRST):
    notebook = json.loads((folder / name / f"{name}.ipynb").read_text("utf-8"))
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
    return notebook


def place(notebook, name):
    return [cell["metadata"].get("nbgrader", {}).get("grade_id") for cell in notebook["cells"]].index(name)


def answered(course, name=FIRST, **changes):
    """The released notebook with the model's code. The experiment earns no marks, and stays a stub."""
    notebook = load(course / "release", name)
    models = {
        cell["metadata"]["nbgrader"]["grade_id"]: cell["source"]
        for cell in load(course / "source", name)["cells"]
    }
    answers = {key: text for key, text in models.items() if "BEGIN SOLUTION" in text and key != "experiment"}
    for key, text in (answers | {"written": WRITTEN} | changes).items():
        notebook["cells"][place(notebook, key)]["source"] = text
    return notebook


def inserted(notebook, after, source, kind="code", like=None):
    """With a new cell, or with a copy of the cell `like` as JupyterLab makes it."""
    cell = (
        {"cell_type": kind, "metadata": {}}
        if like is None
        else copy.deepcopy(notebook["cells"][place(notebook, like)])
    )
    notebook["cells"].insert(place(notebook, after) + 1, cell | {"source": source})
    return notebook


def as_bytes(content):
    return content if isinstance(content, bytes) else json.dumps(content, ensure_ascii=False).encode()


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return stream.getvalue()


def hand_in(course, files):
    for name, content in files.items():
        (path := course / "submitted" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(as_bytes(content))


def impatient(cell):
    """A limit for nbgrader that is short only where a test's student loops for ever."""
    return 2 if cell.source.endswith(("while True: pass", "* 100)")) else 60
