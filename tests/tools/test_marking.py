"""`make grades` on a class that hands in as real ones do."""

import json
import shutil
import site
from pathlib import Path

import pytest

from tools import course as tool
from tools.intake import files
from tools.intake.sorting import take_in
from tools.marking.gradebook import Course

from .handing_in import FIRST, WRITTEN, answered, as_bytes, hand_in, inserted, load, place, zipped
from .teaching import enter, grade, gradebook, scores, table

pytestmark = pytest.mark.slow
WHEEL = {
    "intruder.py": b"",
    "intruder-1.dist-info/METADATA": b"Metadata-Version: 2.1\nName: intruder\nVersion: 1\n",
    "intruder-1.dist-info/WHEEL": b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    "intruder-1.dist-info/RECORD": b"",
}


def sort(course, handed_in):
    hand_in(course, handed_in)
    with (opened := Course(course)).book:
        return take_in(course / "submitted", opened.templates, {})


@pytest.mark.parametrize(
    "path, student",
    [
        ("doejo_LATE_1234_567890_1_build.ipynb", "doejo_1234"),
        ("submissions/doejo_1234_567890_1_build-1.ipynb", "doejo_1234"),
        ("submissions.zip!anon_Ab3xZ_567890_work.ipynb", "anon_Ab3xZ"),
        ("submissions.zip!doejo_1234_567890_work.zip!work/answer.ipynb", "doejo_1234"),
        ("Zoë Doe_1234_assignsubmission_file_/1_build.ipynb", "Zoë Doe"),
        ("OPT-Build-77.zip!Zoë Doe_1234_assignsubmission_file/1_build.ipynb", "Zoë Doe"),
        ("Zoë Doe_1234_assignsubmission_file_1_build.ipynb", "Zoë Doe"),
        ("s17/1_build.ipynb", "s17"),
        ("s17/1_build/1_build (1).ipynb.json", "s17"),
        ("s17/hw_2026_10_final.txt", "s17"),
        ("1_build/s17/Untitled.ipynb", "s17"),
        ("s17.zip!homework\\1_build.ipynb", "s17"),
    ],
)
def test_whose_it_is_and_what_it_answers(course, path, student):
    *archives, name = path.split("!")
    content = answered(course)
    for archive in reversed(archives):
        name, content = archive, zipped({name: content})
    (found,) = sort(course, {name: content}).submissions
    assert (found.id, found.template.assignment, found.refusal, found.repairs) == (student, FIRST, "", [])


def test_namesakes_and_a_zip_of_folders_stay_apart(course):
    right = answered(course)
    handed_in = {f"Jo Doe_{n}_assignsubmission_file/a.ipynb": right for n in (1, 2)}
    handed_in["class.zip"] = zipped({f"all/{name}/1_build/a.ipynb": right for name in ("s1", "s2")})
    assert sorted(each.id for each in sort(course, handed_in).submissions) == [
        "Jo Doe_1",
        "Jo Doe_2",
        "s1",
        "s2",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding_gives_the_same_cells(course, encoding):
    text = as_bytes(answered(course, written="Voilà.")).decode()
    (found,) = sort(course, {"s/a.ipynb": text.encode(encoding, "replace")}).submissions
    assert found.given[-1].source == "Voilà." and "read as" in found.repairs[0]


def test_each_file_that_is_not_marked_has_its_reason(course, monkeypatch):
    monkeypatch.setattr(files, "LARGEST_FILE", 10**5)
    monkeypatch.setattr(files, "LARGEST_ARCHIVE", 10**6)
    right = answered(course)
    reasons = {
        "loose.ipynb": (right, "whose"),
        "s1/big.ipynb": (b" " * 10**6, "limit"),
        "s2/report.pdf": (b"%PDF\xff", "not a notebook"),
        "s3/cut.ipynb": (as_bytes(right)[:900], "damaged"),
        "s4/other.ipynb": ({"cells": []}, "no assignment"),
        "bomb.zip": (zipped({"s5/a.ipynb": b" " * 10**7}), "unpacks to more"),
        "up.zip": (zipped({"s6/a.ipynb": right, "../a.ipynb": right}), "leaves its folder"),
        "root.zip": (zipped({"C:\\a.ipynb": right}), "leaves its folder"),
        "torn.zip": (b"PK", "not a readable zip"),
    }
    intake = sort(course, {name: content for name, (content, _) in reasons.items()} | {"s1/.DS_Store": b""})
    assert not intake.submissions and intake.litter == 1 and dict(intake.refused).keys() == reasons.keys()
    assert all(reasons[name][1] in reason for name, reason in intake.refused)


@pytest.fixture(scope="module")
def marked_class(released, tmp_path_factory):
    """The folder after one run, and its report."""
    course = shutil.copytree(released, tmp_path_factory.mktemp("class") / "course")

    def right(**changes):
        return answered(course, **changes)

    def code(name):
        return right()["cells"][place(right(), name)]["source"]

    pasted = {"cells": [cell | {"metadata": {}} for cell in right()["cells"]]}
    deleted = inserted(right(written="YOUR ANSWER HERE"), "written", WRITTEN, "markdown")
    del deleted["cells"][place(deleted, "project_simplex_test")]
    copied = inserted(
        right(short_step="def short_step(*_): pass"), "short_step", code("short_step"), like="short_step"
    )
    imports = right(
        numbers=f"from operator import matmul\n{code('numbers')}",
        lagrangian_gradient="def lagrangian_gradient(x, v, H, h): return matmul([1, *v], H @ x + h)",
    )
    crashes = inserted(
        inserted(right(), "project_halfspace_test", "exit()"), "short_step_test", "import os; os._exit(1)"
    )
    installs = right(short_step="!pip install --no-index *.whl\nimport intruder\n" + code("short_step"))
    wrong = right(
        project_halfspace="def project_halfspace(y, a, b): return y - (a @ y - b) / (a @ a) * a",
        short_step="def short_step(*_): raise ValueError('<b>')",
    )
    hand_in(course, {
        "submissions.zip": zipped({"doejo_LATE_1234_567890_1_build.ipynb": copied,
                                   "noto_99_5_1_build.ipynb": b"{"}),
        "Zoë Doe_77_assignsubmission_file_/1_build.ipynb": as_bytes(deleted).decode().encode("utf-16"),
        "=1+1/1_build.ipynb": load(course / "release"), "=1+1/1_build (1).ipynb": pasted,
        "imports/1_build/1_build.ipynb": imports, "crashes/a.ipynb": crashes, "wrong/a.ipynb": wrong,
        "installs/a.ipynb": installs, "installs/intruder-1-py3-none-any.whl": zipped(WHEEL),
        "mixed/1_build/1_build.ipynb": load(course / "release", "2_lemmas"),
    })  # fmt: skip
    before = tool.fingerprint(course / "submitted")
    all_well, report = grade(course)
    assert not all_well and tool.fingerprint(course / "submitted") == before
    return course, report


def test_a_right_answer_earns_its_marks_however_it_is_handed_in(marked_class):
    rows = table(marked_class[0])
    right = ["doejo_1234", "Zoë Doe", "'=1+1", "imports", "crashes", "installs"]
    assert {name: float(row["score"]) for name, row in rows.items()} == (
        dict.fromkeys(right, 16) | {"wrong": 11, "noto_99": 0, "mixed": 0}
    )
    assert all("written part to mark" in rows[name]["status"] for name in right)
    assert [rows[name]["status"] for name in ("noto_99", "mixed")] == ["could not run", "not handed in"]
    assert not any(Path(folder, "intruder.py").exists() for folder in site.getsitepackages())


def test_the_report_names_each_repair_and_refusal(marked_class):
    lines = marked_class[1].splitlines()
    for who, words in [
        ("doejo_1234", "copied or split"), ("Zoë Doe", "UTF-16"), ("Zoë Doe", "put back"),
        ("=1+1", "is blank"), ("=1+1", "functions' names"), ("imports", "locked cell"),
        ("crashes", "crashed"), ("mixed", "it is 2_lemmas"), ("noto_99", "could not be run"),
        ("intruder", "put beside"),
    ]:  # fmt: skip
        assert any(who in line and words in line for line in lines), (who, words)
    assert "Written answers still to mark: 7" in lines


def test_the_tables_for_questions_and_for_import(marked_class):
    course = marked_class[0]
    marks = table(course, f"tables/{FIRST}-questions.csv")["wrong"]
    assert [marks[name] for name in ("project_halfspace_test", "algorithm1_test", "written")] == [
        "0.0",
        "5.0",
        "",
    ]
    assert (course / f"tables/{FIRST}-canvas.csv").read_text().splitlines() == [
        "Student,ID,SIS User ID,SIS Login ID,Section,1_build",
        "Points Possible,,,,,20.0",
        "doejo,1234,,,,16.0",
    ]
    moodle = table(course, f"tables/{FIRST}-moodle.csv", "Identifier")["Participant 77"]
    assert (moodle["Grade"], moodle["Last modified (grade)"]) == ("16.0", "")


def test_feedback_has_the_hint_and_no_test_or_solution(marked_class):
    course = marked_class[0]
    page = (course / "feedback" / "wrong" / f"{FIRST}.html").read_text("utf-8")
    assert all(words in page for words in ("11 of 20", "0 of 2", "Likely mistake", "ValueError: &lt;b&gt;"))
    secrets = [
        line.strip() for cell in load(course / "source")["cells"] for line in cell["source"].splitlines()
    ]
    assert not [line for line in secrets if len(line) > 25 and line in page]
    assert not any(words in page for words in ("expected:", "http", "<script", "reference"))


def test_a_rerun_marks_only_new_versions_and_loses_nothing(marked_class, tmp_path):
    course = shutil.copytree(marked_class[0], tmp_path / "course")
    with gradebook(course) as book:
        for student in ("wrong", "crashes"):
            book.find_grade("written", FIRST, FIRST, student).manual_score = 3
            book.find_comment("written", FIRST, FIRST, student).manual_comment = "Why <i>?"
        book.db.commit()
    (course / "grades.csv").write_text("edited")
    hand_in(course, {"wrong/a.ipynb": answered(course), "imports/1_build/1_build.ipynb": b""})
    report = grade(course)[1]

    rows = table(course)
    assert [float(rows[name]["score"]) for name in ("crashes", "wrong", "imports")] == [19, 16, 16]
    assert rows["crashes"]["status"] == "marked" and "it is empty, and the marks stay" in report
    assert "to mark" in rows["wrong"]["status"] and "another version" in report and "unchanged: 6" in report
    assert (course / "earlier/grades-1.csv").read_text() == "edited"
    old = json.loads((course / f"earlier/wrong/{FIRST}/{FIRST}-1/marks.json").read_text())
    assert old["score"] == 14 and "Why <i>?" in str(old["comments"])
    assert "Why &lt;i&gt;?" in (course / f"feedback/crashes/{FIRST}.html").read_text("utf-8")

    settled = tool.fingerprint(course / "earlier")
    assert "Marked" not in grade(course)[1] and tool.fingerprint(course / "earlier") == settled


def test_endless_loops_cost_only_their_own_questions(course):
    with open(course / "nbgrader_config.py", "a") as settings:
        settings.write(
            "c.Execute.timeout_func = __import__('tests.tools.handing_in', fromlist='_').impatient\n"
        )
    deaf = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass"
    floods = "while True: print('x' * 100)"
    hand_in(course, {"loops/a.ipynb": answered(course, short_step=deaf, project_halfspace=floods)})
    assert grade(course)[0] and float(table(course)["loops"]["score"]) == 11


def test_a_missing_module_costs_marks_only_where_it_is_used_and_is_then_named_to_both(course):
    code = {
        name: answered(course)["cells"][place(answered(course), name)]["source"]
        for name in ("numbers", "short_step")
    }
    helper = "import numpy as np\ndef pull(v, H, h, x): return np.append(1, v) @ (H @ x + h)"
    unused = answered(
        course,
        numbers=f"from google.colab import drive\ndrive.mount('/content')\nimport utils\n{code['numbers']}",
        short_step=f"import absent as pd\n{code['short_step']}",
        lagrangian_gradient="def lagrangian_gradient(x, lam, H, h): return utils.pull(lam, H, h, x)",
    )
    used = answered(course, short_step="import absent\ndef short_step(*given): return absent.step(*given)")
    download = {
        "ann_11_901_a.ipynb": unused,
        "ann_11_902_utils.py": helper.encode(),
        "bo_12_903_a.ipynb": used,
    }
    hand_in(course, {"submissions.zip": zipped(download)})
    report = grade(course)[1]
    assert scores(course) == {"ann_11": 16, "bo_12": 13}
    assert "it uses absent" in next(line for line in report.splitlines() if "bo_12, 1_build" in line)
    assert "absent" in (course / f"feedback/bo_12/{FIRST}.html").read_text("utf-8")
    assert "absent" not in (course / f"feedback/ann_11/{FIRST}.html").read_text("utf-8")


def test_a_corrected_test_is_applied_to_the_class_and_what_the_teacher_entered_stays(course, capsys):
    blank = "def project_halfspace(y, a, b): return y"
    hand_in(course, {"s1/a.ipynb": answered(course), "s2/a.ipynb": answered(course, project_halfspace=blank)})
    grade(course)
    enter(course, "s1", 3, "Good."), enter(course, "s2", 2, "Why $x^*$?")
    shutil.rmtree(course / "submitted/s2")

    source = load(course / "source")
    source["cells"][place(source, "project_halfspace_test")]["source"] = "assert project_halfspace"
    source["cells"].append({"cell_type": "markdown", "metadata": {}, "source": "Thank you."})
    (course / f"source/{FIRST}/{FIRST}.ipynb").write_bytes(as_bytes(source))
    assert tool.regrade(course, FIRST)
    printed = capsys.readouterr().out
    assert "s2: 16 → 18 (project_halfspace_test)" in printed and printed.count("s1: ") == 1
    assert "s1: 16 → 19 (written): you entered it" in printed
    assert scores(course) == {"s1": 19, "s2": 18}
    assert "<msup>" in (course / f"feedback/s2/{FIRST}.html").read_text("utf-8")
    assert tool.release(course) and "Marked" not in grade(course)[1]
