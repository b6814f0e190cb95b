"""Every mark reaches its own student, or the run says why not."""

import shutil

import pytest

from tools import course as tool
from tools.intake.sorting import take_in
from tools.marking import marking
from tools.marking.gradebook import Course

from .handing_in import FIRST, SECOND, answered, as_bytes, hand_in, load, place, zipped
from .teaching import as_csv, canvas_export, column, enter, from_moodle, grade, scores, table, worksheet
from .term import follow

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_kernel")]
MOODLE_TABLE = f"tables/{FIRST}-moodle.csv", "Identifier"


def pack(course, paths, name=FIRST):
    """Hand in a notebook at each path, with the path as its written answer. ! enters an archive."""

    def nested(paths):
        tops = {path.partition("!")[0]: {} for path in paths}
        for path, content in paths.items():
            top, _, rest = path.partition("!")
            tops[top] = tops[top] | {rest: content} if rest else content
        return {top: zipped(nested(own)) if top.endswith(".zip") else own for top, own in tops.items()}

    hand_in(course, nested({path: answered(course, name, written=path) for path in paths}))


def clear(course):
    shutil.rmtree(course / "submitted")


def page(course, student, name=FIRST):
    return (course / "feedback" / student / f"{name}.html").read_text("utf-8")


@pytest.mark.parametrize(
    "expected",
    [
        {f"MATH301_2026_27_S1-1_build-45.zip!{from_moodle(name, n)}": name for n, name in enumerate("AB", 5)},
        {f"submissions_2026_10_05.zip!{name}_90{name[-1]}_a.ipynb": name for name in ("ann_11", "bo_12")},
        {f"math_301_1205_all.zip!{name}_90{name[-1]}_a.ipynb": name for name in ("ann_11", "bo_12")},
        {f"hw_1_2026_all/{name}_90{name[-1]}_a.ipynb": name for name in ("ann_11", "bo_12")},
        {"week_2026_10_05.zip!ann_501_901_a.ipynb": "ann_501"},
        {f"{name}.zip!hw_1_2026_final.ipynb": name for name in ("s1", "s2")},
        {f"{name}.zip!ps_301_1001_final.ipynb": name for name in ("s1", "s2")},
        {"s1.zip!hw_1_12345678_x.ipynb": "s1", "s2.zip!hw_1_12345679_x.ipynb": "s2"},
        {f"{name}_2026_10_05.zip!a.ipynb": f"{name}_2026_10_05" for name in ("s1", "s2")},
        {f"submissions/{name}/a.ipynb": name for name in ("s1", "s2")},
        {f"all.zip!{name}_90{name[-1]}_w.zip!hw_1_2026_x.ipynb": name for name in ("ann_11", "bo_12")},
        {f"hw.zip!{name}_20{name[-1]}1_a.ipynb": name for name in ("ann_1", "bo_2")},
        {f"submissions.zip!{name}_20310401_a.ipynb": name for name in ("ann_2019", "bo_20261234")},
        {"s1.zip!math_301_101_a.ipynb": "s1", "s2.zip!math_301_101_b.ipynb": "s2"},
        {"late/bo_LATE_502_9002_a.ipynb": "bo_502"},
        {"team_2_502_902_x.ipynb": "team_2_502", "20261234_504_904_x.ipynb": "20261234_504"},
        {"team_2_LATE_502_902_1_build.ipynb": "team_2_502", "team_3_503_903_1_build.ipynb": "team_3_503"},
        {"doe_502_902_2026_final.ipynb": "doe_502", "li_503_903_3_x.ipynb": "li_503"},
        {"li_2026_504_904_x.ipynb": "li_2026_504", "bo_7_903_x.ipynb": "bo_7"},
    ],
    ids=lambda expected: next(iter(expected)),
)  # fmt: skip
def test_whose_file_it_is_with_no_list(course, expected):
    pack(course, expected)
    with (opened := Course(course)).book:
        found = take_in(course / "submitted", opened.templates, {}).submissions
    assert {each.given[-1].source: each.id for each in found} == expected


def test_the_list_settles_a_name_that_can_be_read_two_ways(course):
    pack(course, ["doe_502_902_905_x.ipynb"])
    assert "read as 902" in grade(course)[1]
    enter(course, "doe_502_902", 3, "Good.")
    hand_in(course, {"any name": as_csv(canvas_export({502: ["Doe, Jo"]}))})
    assert grade(course)[0] and scores(course) == {"doejo_502": 19} and "Good." in page(course, "doejo_502")


def test_folders_of_versions_or_of_students_are_held_back(course):
    pack(course, ["week 1/ann/a.ipynb", "week 1/bo/a.ipynb", "cy/draft/a.ipynb", "cy/final/a.ipynb"])
    all_well, report = grade(course)
    assert (
        not all_well and "HELD BACK: 4" in report and set(column(course, "status").values()) == {"held back"}
    )


def test_a_folder_is_found_on_the_list_by_login_or_name_unless_two_have_it(course):
    pack(course, ["u1/a.ipynb", "Bo Li/a.ipynb", "Jo Doe/a.ipynb", "stranger/a.ipynb"])
    students = {1: ["Ng, Ann"], 2: ["Li, Bo"], 3: ["Doe, Jo"], 4: ["Doe, Jo"]}
    hand_in(course, {"grades.csv": as_csv(canvas_export(students))})
    all_well, report = grade(course)
    marks = column(course, f"{FIRST} (71)", f"tables/{FIRST}-canvas.csv", "ID")
    assert not all_well and [marks[str(n)] for n in students] == ["8.00", "8.00", "", ""]
    assert "'doejo_3' or 'doejo_4'" in report and "stranger has 16, but is not on Canvas's list" in report
    assert table(course)["doejo_3"]["status"] == "held back"


def test_a_later_number_in_the_same_assignment_is_another_student(course):
    pack(course, [from_moodle("A B", 302)])
    grade(course), enter(course, "A B", 3, "Good."), clear(course)
    pack(course, [from_moodle("A B", 303)])
    assert grade(course)[0] and scores(course) == {"A B": 19, "A B_303": 16}


def test_namesakes_in_a_later_assignment_wait_for_the_worksheets(course):
    pack(course, [from_moodle("A B", 302)])
    grade(course), enter(course, "A B", 3, "Good.")
    pack(course, [f"second.zip!{from_moodle('A B', number)}" for number in (412, 413)], SECOND)
    all_well, report = grade(course)
    assert not all_well and "worksheets of 1_build and 2_lemmas" in report
    assert column(course, "status", assignment=SECOND) == {"A B": "held back"}

    first, second = {302: ["A B", "x@u.test"]}, {412: ["A B", "y@u.test"], 413: ["A B", "x@u.test"]}
    hand_in(course, {"p.csv": as_csv(worksheet(first)), "q.csv": as_csv(worksheet(second))})
    assert grade(course)[0]
    assert column(course, "total", "tables/term.csv", "email") == {"x@u.test": "33.0", "y@u.test": "14.0"}


def test_worksheets_undo_a_match_by_name(course):
    pack(course, [from_moodle("A B", 302)])
    pack(course, [f"second.zip!{from_moodle('A B', 412)}"], SECOND)
    grade(course), enter(course, "A B", 3, "First."), enter(course, "A B", 5, "Second.", SECOND)
    first = {302: ["A B", "x@u.test"], 303: ["A B", "y@u.test"]}
    second = {412: ["A B", "y@u.test"], 413: ["A B", "x@u.test"]}
    hand_in(course, {"p.csv": as_csv(worksheet(first)), "q.csv": as_csv(worksheet(second))})
    assert grade(course)[0]
    assert column(course, "total", "tables/term.csv", "email") == {"x@u.test": "19.0", "y@u.test": "19.0"}
    assert "Second." in page(
        course, column(course, "student_id", "tables/term.csv", "email")["y@u.test"], SECOND
    )


def test_a_team_needs_the_worksheet_and_then_each_member_gets_the_mark(course):
    pack(course, [from_moodle("Team Red", 7)])
    all_well, report = grade(course)
    assert not all_well and "looks like a team" in report and not (course / MOODLE_TABLE[0]).exists()

    students = {
        7: ["Red Cy", "c@u.test", "Blue"],
        8: ["Ann", "a@u.test", "Team_Red"],
        9: ["Bo", "b@u.test", "Team_Red"],
    }
    hand_in(course, {"list.csv": as_csv(worksheet(students))})
    assert "Written answers still to mark: 1" in grade(course)[1]
    enter(course, "Bo", 3, "Good.")
    assert grade(course)[0] and "Good." in page(course, "Ann")
    assert list(column(course, "Grade", *MOODLE_TABLE).values()) == ["", "95.00", "95.00"]
    (course / "submitted/list.csv").unlink()
    assert grade(course)[0] and scores(course) == {"Ann": 19, "Bo": 19, "Red Cy": 0}


def test_a_team_keeps_its_mark_when_a_member_leaves_and_shares_none_that_is_disputed(course):
    def listing(*teams):
        students = {n: [name, f"{name}@u.test", team] for n, (name, team) in enumerate(zip("ABCD", teams), 1)}
        hand_in(course, {"list.csv": as_csv(worksheet(students))})
        return grade(course)[1]

    pack(course, [from_moodle("Red", 7)])
    listing("Red", "Red", "Red", "Red"), enter(course, "A", 3, "Good.")
    follow(course, listing("Blue", "Red", "Red", "Red"), "other teams")
    assert scores(course) == {"A": 0, "B": 19, "C": 19, "D": 19}
    enter(course, "B", 0, "Took no part."), enter(course, "D", None, None)
    assert grade(course)[0] and scores(course)["D"] == 19 and "no part" not in page(course, "D")
    pack(course, [from_moodle("Red", 8)])
    assert "two teams have the folder Red" in grade(course)[1]


def test_marks_follow_a_folder_that_is_renamed(course):
    hand_in(course, {"Di/a.ipynb": answered(course)})
    grade(course), enter(course, "Di", 3, "Good.")
    (course / "submitted/Di").rename(course / "submitted/Cy")
    assert grade(course)[0] and scores(course) == {"Cy": 19}


def test_marks_reach_a_participant_whose_name_is_revealed(course):
    sheet = worksheet({301: ["Ann", "a@u.test"]})
    hidden = as_csv([row[0], *row[3:]] for row in sheet)
    hand_in(course, {from_moodle("Participant", 301): answered(course), "w.csv": hidden})
    grade(course), enter(course, "Participant_301", 3, "Good."), clear(course)
    hand_in(course, {from_moodle("Ann", 301): answered(course), "w.csv": as_csv(sheet)})
    assert grade(course)[0] and scores(course) == {"Ann": 19}


def test_a_stray_in_place_of_the_work_needs_the_teacher_until_the_work_comes(course):
    download = {f"{name}_90{name[-1]}_a.ipynb": answered(course, SECOND) for name in ("ann_11", "bo_12")}
    hand_in(course, {"all.zip": zipped(download | {"cy_13_903_a.ipynb": answered(course)})})
    hand_in(course, {"g.csv": as_csv(canvas_export({11: ["Ann"], 12: ["Bo"], 13: ["Cy"]}))})
    all_well, report = grade(course)
    assert not all_well and "cy_13/1_build" in report
    assert column(course, "status", assignment=SECOND)["cy_13"] == "held back"
    pack(course, ["13/a.ipynb"], SECOND)
    assert grade(course)[0] and scores(course, SECOND)["cy_13"] == 14


def test_a_number_from_another_assignment_books_nothing(course):
    pack(course, [from_moodle("Ann", 7)])
    grade(course)
    pack(course, [f"second.zip!{from_moodle('Pandas', 7)}"], SECOND)
    grade(course)
    assert scores(course, SECOND) == {"Ann": 0, "Pandas": 14}


def test_anonymous_marks_have_a_reason_and_a_route(course):
    pack(course, ["submissions.zip!anon_Ab3_901_a.ipynb"])
    assert "Canvas imports none while grading is anonymous" in grade(course)[1]
    enter(course, "anon_Ab3", 3, "Good.")
    hand_in(
        course,
        {
            "submissions (1).zip": zipped(
                {"ann_11_901_a.ipynb": answered(course, written="submissions.zip!anon_Ab3_901_a.ipynb")}
            )
        },
    )
    assert grade(course)[0] and scores(course) == {"ann_11": 19}
    assert column(course, FIRST, f"tables/{FIRST}-canvas.csv", "ID")["11"] == "19.0"


@pytest.mark.parametrize("site", ["canvas", "moodle"])
@pytest.mark.parametrize("download", ["submissions.zip", "OPT-2_lemmas-46.zip", ""])
@pytest.mark.parametrize("others", [0, 1, 2])
def test_a_draft_in_another_download_does_not_replace_a_mark(course, site, download, others):
    def path(name, number, round, file):
        return (
            f"{name}_{number}_{round}0{number}_{file}"
            if site == "canvas"
            else from_moodle(name, f"{round}{number}", file)
        )

    pack(course, [f"first.zip!{path('ann', 11, 3, 'a.ipynb')}"])
    grade(course), enter(course, ann := "ann_11" if site == "canvas" else "ann", 3, "Good."), clear(course)
    later = {path("ann", 11, 4, "old.ipynb"): answered(course, written="A draft.")}
    for number, name in enumerate(["ann", "bo", "cy"][: others + 1], 11):
        later[path(name, number, 4, "b.ipynb")] = answered(course, SECOND)
    hand_in(course, {download: zipped(later)} if download else later)
    for _ in range(2):
        report = grade(course)[1]
        assert any("old.ipynb" in line and "held back" in line for line in report.splitlines())
        assert scores(course)[ann] == 19 and list(scores(course, SECOND).values()) == [14] * (others + 1)


@pytest.mark.parametrize(
    "files, statuses",
    [
        (
            ["ann_11_901_a.ipynb", "bo_12_902_hw3.pdf", "cy_13_link.html", "team_2_14_text.html"],
            ["ann_11", "bo_12", "cy_13", "team_2_14"],
        ),
        (
            [
                from_moodle("Ann", 1),
                "Ann_1_assignsubmission_onlinetext/onlinetext.html",
                from_moodle("Bo", 2, "a.pdf"),
            ],
            ["Ann", "Bo"],
        ),
    ],
)
def test_work_with_no_notebook_has_its_row_and_fails_nothing(course, files, statuses):
    hand_in(
        course, {"all.zip": zipped({name: answered(course) if "ipynb" in name else b"<p>" for name in files})}
    )
    assert grade(course)[0]
    expected = dict.fromkeys(statuses, "no notebook") | {statuses[0]: "marked, written part to mark"}
    assert column(course, "status") == expected


def test_a_student_cannot_hand_in_the_class_list(course):
    sheet = as_csv(canvas_export({11: ["Ann"], 99: ["Zed"]}))
    hand_in(
        course,
        {"submissions.zip": zipped({"ann_11_901_a.ipynb": answered(course), "ann_11_902_g.csv": sheet})},
    )
    hand_in(course, {"s/a.ipynb": answered(course), "s/g.csv": sheet})
    assert grade(course)[0] and scores(course) == {"ann_11": 16, "s": 16}


def reseed(course, name=FIRST):
    source = course / "source" / name / f"{FIRST}.ipynb"
    source.write_text(source.read_text("utf-8").replace("SEED = 1", "SEED = 99"), "utf-8")


@pytest.mark.parametrize("deleted", [False, True])
def test_the_trial_locks_nothing_and_leaves_no_trace(course, deleted):
    hand_in(course, {f"student1/{FIRST}.ipynb": load(course / "source")})
    assert grade(course)[0] and scores(course) == {"student1": 16}
    if deleted:
        clear(course)
    reseed(course)
    assert tool.release(course) and "SEED = 99" in str(load(course / "release"))
    pack(course, ["s/a.ipynb"])
    assert grade(course)[0] and scores(course) == {"s": 16}
    ours = [path for path in course.rglob("*") if not {"submitted", "gradebook.db"} & set(path.parts)]
    assert not [p for p in ours if "student1" in p.name or (p.is_file() and b"student1" in p.read_bytes())]


def test_a_real_student1_stays(course):
    pack(course, ["student1/a.ipynb"])
    grade(course), clear(course), pack(course, ["s/a.ipynb"]), grade(course), reseed(course)
    assert scores(course) == {"s": 16, "student1": 16} and not tool.release(course)
    assert tool.forget(course, "student1") and not tool.forget(course, "student1")
    grade(course)
    assert (
        scores(course) == {"s": 16} and (course / f"earlier/student1/{FIRST}/{FIRST}-1/marks.json").exists()
    )


def test_a_copy_of_an_assignment_has_its_own_marks_tables_and_pages(course):
    second = f"{FIRST}_v2"
    shutil.copytree(course / "source" / FIRST, course / "source" / second)
    assert tool.release(course)
    copy = (course / "release" / second / f"{FIRST}.ipynb").read_bytes()
    bare = {"cells": [cell | {"metadata": {}} for cell in answered(course)["cells"]]}
    hand_in(course, {f"s/{FIRST}.ipynb": copy, "s/b.ipynb": answered(course), f"t/{second}/a.ipynb": bare})
    assert (
        grade(course)[0]
        and scores(course) == {"s": 16, "t": 0}
        and scores(course, second) == {"s": 16, "t": 16}
    )
    assert second in page(course, "s", second) and (course / f"tables/{second}-questions.csv").exists()


def test_a_stopped_run_reports_what_it_has_and_the_next_goes_on(course, monkeypatch):
    def one_only(jobs, config):
        yield next(execute_all(jobs, config))
        raise KeyboardInterrupt

    execute_all = marking.execute_all
    pack(course, ["s/a.ipynb", "t/a.ipynb"])
    with monkeypatch.context() as patch:
        patch.setattr(marking, "execute_all", one_only)
        all_well, report = grade(course)
    assert not all_well and "s, 1_build: 16" in report and "STOPPED with 1" in report
    assert table(course)["t"]["status"] == "not marked yet"
    assert "unchanged: 1" in grade(course)[1] and scores(course) == {"s": 16, "t": 16}


def test_regrade_with_fewer_points_and_questions_says_what_no_longer_fits(course, capsys):
    pack(course, ["s/a.ipynb"])
    grade(course), enter(course, "s", 4, "Good.")
    source, path = load(course / "source"), course / f"source/{FIRST}/{FIRST}.ipynb"
    before = tool.fingerprint(course / "autograded"), tool.fingerprint(course / "release")
    path.write_text("{")
    assert not tool.regrade(course, FIRST) and not tool.regrade(course, "1_biuld")
    assert (tool.fingerprint(course / "autograded"), tool.fingerprint(course / "release")) == before

    source["cells"][place(source, "written")]["metadata"]["nbgrader"]["points"] = 3
    del source["cells"][place(source, "short_step_test")]
    path.write_bytes(as_bytes(source))
    assert tool.regrade(course, FIRST)
    printed = capsys.readouterr().out
    assert (
        "s: 20 → 17 (short_step_test)" in printed
        and "you gave 4 for written, which is now out of 3" in printed
    )
    assert table(course)["s"]["max_score"] == "16.0" and "Good." in page(course, "s")
