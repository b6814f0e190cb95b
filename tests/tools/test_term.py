"""A mark stays until the teacher changes it, or the student hands in different content."""

import io
import random
import re
import shutil
from contextlib import redirect_stdout

import pytest

from tools import course as tool
from tools.marking import marking
from tools.marking.running import CouldNotRun

from .handing_in import FIRST, answered, hand_in, inserted, load
from .teaching import as_csv, column, enter, from_moodle, grade, scores, table, worksheet
from .term import NAMES, Term, follow

pytestmark = pytest.mark.slow
SITES = pytest.mark.parametrize("site", ["canvas", "moodle"])
TEAMS = {"ann": "Red", "bo": "Red", "cy": "Blue", "di": "Blue"}


@pytest.fixture
def begin(course, monkeypatch):
    """A term in which these have handed in, and been marked."""

    def begin(site, teams=None, **work):
        term = Term(course, site, teams and dict(teams))
        monkeypatch.setattr(marking, "execute_all", term.execute_all)
        for name, text in work.items():
            term.submit(name, text)
        term.download()
        grade(course)
        return term

    return begin


def feedback(term, name):
    return (term.course / f"feedback/{term.id(name)}/{FIRST}.html").read_text("utf-8")


@SITES
def test_a_correction_outlasts_a_fresh_download_and_a_tidied_folder(course, begin, site):
    term = begin(site, ann="wrong")
    term.email("ann", "right")
    first, second, *_ = grade(course)[1].splitlines()
    assert first == "Marks that changed: 1" and f"{term.id('ann')}: 11 → 16 (algorithm1_test)" in second
    term.download("again.zip")
    assert grade(course)[1].startswith("No mark changed.")
    shutil.rmtree(course / "submitted" / term.id("ann"))
    all_well, report = grade(course)
    assert all_well and term.marked("ann") == "right", report
    assert "16 → 11" in follow(course, report, "again.zip")[1]
    assert grade(course)[1].startswith("No mark changed.") and term.marked("ann") == "wrong"


@SITES
@pytest.mark.parametrize("kept", [False, True])
def test_a_new_attempt_replaces_the_mark_and_the_old_one_brings_its_comment_back(course, begin, site, kept):
    term = begin(site, ann="wrong")
    enter(course, term.id("ann"), 3, "Good.")
    assert "11 → 14 (written): you entered it" in grade(course)[1]
    term.submit("ann", "right"), term.download("later.zip" if kept else "submissions.zip")
    all_well, report = grade(course)
    assert all_well and "14 → 16" in report and "another version" in report
    if kept:
        assert "16 → 14" in follow(course, report, "an earlier")[1] and "Good." in feedback(term, "ann")


def test_canvas_own_numbers_say_which_download_is_the_later(course, begin):
    term = begin("canvas")
    for text, name in [("first", "c.zip"), ("second", "a.zip"), ("third", "b.zip")]:
        term.submit("ann", text), term.download(name)
    (course / "submitted/c.zip").rename(aside := course / "c.zip")
    assert grade(course)[0] and term.marked("ann") == "third"
    aside.rename(course / "submitted/c.zip")
    assert grade(course)[0] and term.marked("ann") == "third"
    term.submit("ann", "second"), term.download("d.zip")
    assert grade(course)[0] and term.marked("ann") == "second"


@SITES
@pytest.mark.parametrize("before", [None, "wrong"])
def test_two_notebooks_in_one_hand_in_wait_for_the_teacher(course, begin, site, before):
    term = begin(site, **({"ann": before} if before else {}))
    term.submit("ann", "draft", "final"), term.download(), term.download("again.zip")
    for _ in range(2):
        all_well, report = grade(course)
        assert not all_well and "HELD BACK" in report and term.marked("ann") == before
    (course / "submitted/again.zip").unlink()
    assert follow(course, grade(course)[1], "hw0.ipynb: ")[0] and term.marked("ann") == "draft"
    term.download()
    assert grade(course)[0] and term.marked("ann") == "draft"


@SITES
def test_the_sites_first_file_does_not_displace_one_that_was_emailed(course, begin, site):
    term = begin(site)
    term.email("ann", "right"), grade(course), term.submit("ann", "wrong"), term.download()
    all_well, report = grade(course)
    assert not all_well and term.marked("ann") == "right"
    assert (
        follow(course, report, ".ipynb: it competes with submissions.zip")[0]
        and term.marked("ann") == "right"
    )
    assert grade(course)[0]


def test_a_code_that_chooses_nothing_is_named(course, begin):
    begin("canvas", ann="right")
    all_well, report = grade(course, "0123abcd")
    assert not all_well and "0123abcd is not the code" in report


@pytest.mark.parametrize("spoiled", [b"{", b"", "blank"])
def test_a_damaged_or_blank_file_never_costs_a_mark_or_fails_a_later_run(course, begin, spoiled):
    term = begin("canvas", bo="right")
    spoiled = load(course / "release") if spoiled == "blank" else spoiled
    hand_in(course, {"ann_11_950_a.ipynb": spoiled, "bo_12_951_a.ipynb": spoiled})
    grade(course), term.email("ann", "right")
    for _ in range(2):
        all_well, report = grade(course)
        assert (
            all_well
            and "Passed over: 2" in report
            and [term.marked(n) for n in ("ann", "bo")] == ["right"] * 2
        ), report


def test_a_damaged_file_beside_the_one_that_replaced_it_is_passed_over(course, begin):
    term = begin("canvas", bo="right")
    hand_in(course, {"ann_11/a.ipynb": b"{", f"cy_13/{FIRST}.ipynb": b"{"})
    assert not grade(course)[0]
    term.email("ann", "right"), term.email("cy", "right")
    all_well, report = grade(course)
    assert all_well and "Passed over: 2" in report


def test_a_fault_of_ours_leaves_the_mark_and_the_next_run_tries_again(course, begin, monkeypatch):
    term = begin("canvas", ann="wrong")
    term.email("ann", "right")
    with monkeypatch.context() as patch:
        patch.setattr(marking, "execute_all", lambda *_: (each for each in [(0, RuntimeError("no kernel"))]))
        all_well, report = grade(course)
    assert not all_well and "no kernel" in report and scores(course)["ann_11"] == 11
    assert "11 → 16" in grade(course)[1]


def test_teams_are_fixed_when_marked_until_the_teacher_frees_them(course, begin):
    term = begin("moodle", TEAMS, Red="right", Blue="wrong")
    enter(course, "ann", 3, "Good.")
    grade(course)
    term.teams |= {"ann": "Blue", "cy": "Red"}
    term.export(), term.download()
    all_well, report = grade(course)
    assert (
        all_well and report.startswith("No mark changed.") and "ann (Red → Blue), cy (Blue → Red)" in report
    )
    assert scores(course) == {"ann": 19, "bo": 19, "cy": 11, "di": 11}
    report = follow(course, report, "other teams")[1]
    assert "ann: 19 → 11" in report and "cy: 11 → 19" in report and scores(course)["bo"] == 19
    assert "other teams" not in grade(course)[1]


def test_a_team_keeps_its_mark_under_a_new_name_and_when_a_member_sends_their_own(course, begin):
    term = begin("moodle", TEAMS, Red="right")
    enter(course, "ann", 3, "Good."), grade(course)
    term.teams |= {"ann": "Crimson", "bo": "Crimson"}
    term.work = {"Red": {path.replace("Red", "Crimson"): each for path, each in term.work["Red"].items()}}
    term.export(), term.download(), term.email("ann", "wrong")
    all_well, report = grade(course)
    assert all_well and "other teams" not in report and "Good." in feedback(term, "bo")
    assert scores(course) == {"ann": 11, "bo": 19, "cy": 0, "di": 0}


@SITES
def test_a_cell_that_was_changed_on_the_site_stays_and_is_listed(course, begin, site):
    term = begin(site, ann="right", bo="wrong", cy="right")
    term.upload()
    term.cells |= {"ann": "70", "bo": "90.5", "cy": ""}
    term.export(), term.submit("di", "right"), term.download()
    for _ in range(2):
        all_well, report = grade(course)
        assert all_well and term.table() == {"ann": "70", "bo": "90.5", "cy": "80.00", "di": "80.00"}
        assert "Kept as on the site: 2" in report and "70 of 100 stays. Ours would be 80" in report
    assert "70 of 100 on the site" in table(course)[term.id("ann")]["status"]
    assert "that one counts" in feedback(term, "ann") and "that one counts" not in feedback(term, "di")

    term.upload(), term.export(), term.email("bo", "right"), grade(course)
    term.cells["di"] = ""
    term.export(), follow(course, grade(course)[1], term.id("ann"))
    assert term.table() == {"ann": "80.00", "bo": "90.5", "cy": "80.00", "di": ""}

    (course / "submitted/list.csv").unlink()
    grade(course)
    assert "bo" not in (course / f"tables/{FIRST}-{site}.csv").read_text()


@SITES
def test_our_own_cell_follows_our_mark_but_an_earlier_one_of_ours_is_asked_about(course, begin, site):
    term = begin(site, ann="wrong", bo="wrong", cy="wrong")
    term.upload(), term.export(), term.regrade("short_step_test")
    assert "Kept as" not in grade(course)[1] and term.table()["ann"] == "65.00"
    term.upload(), term.regrade("project_halfspace_test"), term.export()
    report = grade(course)[1]
    assert report.count("It was once our mark") == 3 and term.table()["ann"] == "65.00"
    follow(course, report, term.id("bo"))
    assert [term.table()[name] for name in ("ann", "bo", "cy")] == ["70.00"] * 3


@pytest.mark.parametrize("site, words", [("canvas", "late"), ("moodle", "2 days 3 hours late")])
def test_lateness_shows_wherever_a_mark_does(course, begin, site, words):
    term = begin(site, bo="right")
    term.late.add("ann"), term.submit("ann", "wrong"), term.download(), term.export()
    assert f"11, {words}" in grade(course)[1]
    term.email("ann", "right")
    assert f"11 → 16 (algorithm1_test, {words})" in grade(course)[1]
    assert f"{FIRST}: {words}" in grade(course)[1]
    for name, heading in [("grades.csv", "status"), ("tables/term.csv", "notes")]:
        cells = column(course, heading, name)
        assert cells[term.id("ann")].endswith(words) and "late" not in cells[term.id("bo")]
    assert f"handed in {words}" in feedback(term, "ann") and "late" not in feedback(term, "bo")


@pytest.mark.parametrize(
    "heading, status, words",
    [
        ("Grade", "Submitted for grading - 1 day 5 mins late", "1 day 5 mins late"),
        ("Grade", "Submitted for grading - Extension granted until: Monday, 5 October 2026, 1:00 PM", ""),
        ("Grade", "Draft (not submitted) - Assignment is overdue by: 2 days", ""),
        (
            "Bewertung",
            "Zur Bewertung abgegeben - 2 Tage 3 Stunden später - Bewertet",
            "late (2 Tage 3 Stunden später)",
        ),
        ("Bewertung", "Zur Bewertung abgegeben - Bewertet", ""),
    ],
)
def test_moodles_words_for_lateness(course, no_kernel, heading, status, words):
    rows = worksheet({11: ["Ann", "a@u.test"]})
    rows[0][4], rows[1][3] = heading, status
    hand_in(course, {from_moodle("Ann", 11): answered(course), "w.csv": as_csv(rows)})
    grade(course)
    assert table(course)["Ann"]["status"] == f"marked, written part to mark, {words}".rstrip(", ")


def test_a_zero_for_moodle_is_listed(course, begin):
    term = begin("moodle", ann="right", bo="right")
    enter(course, "ann", -16, "Copied.")
    assert "take a 0 for no change. Enter it by hand for ann." in grade(course)[1]
    assert term.table()["ann"] == "0.00"


@pytest.mark.parametrize("names", [("Blue", "Red"), ("Blue", "Green")])
def test_teams_that_swap_their_names_keep_their_marks(course, begin, names):
    term, new = begin("moodle", TEAMS, Red="right", Blue="wrong"), dict(zip(("Red", "Blue"), names))
    term.teams = {name: new[team] for name, team in TEAMS.items()}
    term.work = {
        team: {p.replace(team, new[team]): e for p, e in own.items()} for team, own in term.work.items()
    }
    term.export(), term.download()
    all_well, report = grade(course)
    assert all_well and report.startswith("No mark changed.") and "other teams" not in report


def test_a_file_beside_an_old_version_does_not_bring_it_back_and_a_correction_keeps_its_helpers(
    course, begin
):
    term = begin("canvas", ann="wrong")
    term.work["ann"]["ann_11_899_util.py"] = b"a = 1"
    term.download(), grade(course), term.email("ann", "wrong again"), grade(course)
    assert (course / f"autograded/ann_11/{FIRST}/util.py").read_text() == "a = 1"
    term.submit("ann", "right"), term.download(), grade(course)
    hand_in(course, {"ann_11/note.pdf": b"%PDF"})
    assert grade(course)[1].startswith("No mark changed.") and term.marked("ann") == "right"


def test_neither_an_empty_cell_nor_a_version_that_cannot_run_costs_a_mark(course, begin, monkeypatch):
    term = begin("canvas", ann="right")
    enter(course, "ann_11", 3, "Good."), grade(course)
    hand_in(course, {"ann_11/a.ipynb": inserted(answered(course, written="right"), "written", "")})
    assert grade(course)[1].startswith("No mark changed.")
    term.submit("ann", "endless"), term.download()
    monkeypatch.setattr(
        marking, "execute_all", lambda jobs, _: ((0, CouldNotRun("it ran on.")) for _ in jobs)
    )
    assert [grade(course)[0], grade(course)[0]] == [False, True] and scores(course)["ann_11"] == 19


def test_a_pair_that_sent_one_file_keeps_both_marks_when_one_folder_goes(course, begin):
    begin("canvas").email("ann", "right")
    shutil.copytree(course / "submitted/ann_11", course / "submitted/bo_12"), grade(course)
    shutil.rmtree(course / "submitted/ann_11")
    assert grade(course)[1].startswith("No mark changed.")


@SITES
def test_an_old_export_undoes_no_appeal_and_a_penalty_may_equal_an_old_mark(course, begin, site):
    term = begin(site, ann="right", bo="wrong")
    term.upload(), term.export(), grade(course)
    old = (course / "submitted/list.csv").read_bytes()
    enter(course, term.id("ann"), 4, "Good."), grade(course), term.upload()
    term.cells |= {"ann": "80.00", "bo": "90"}
    term.export(), grade(course)
    assert [term.table()[name] for name in ("ann", "bo")] == ["80.00", "90"]
    hand_in(course, {"list.csv": old})
    assert "90 of 100 stays" in grade(course)[1] and "bo" not in term.table()


def marks(course):
    rows = table(course).items()
    return {student: float(row["score"]) for student, row in rows if row["status"].startswith("marked")}


def outputs(course):
    return [
        tool.fingerprint(course / name) for name in ("tables", "feedback", "autograded", "earlier")
    ], marks(course)


@pytest.mark.parametrize("seed", range(6))
def test_a_whole_term_in_any_order(course, begin, seed):
    rng = random.Random(seed)
    term = begin(*[("canvas",), ("moodle",), ("moodle", TEAMS)][seed % 3])
    appeals, report = {}, ""
    may_move = ["hand in", "hand in", "email", "enter", "regrade", "choose"]
    for number, step in enumerate(
        ["hand in", *rng.sample(2 * [*may_move, "fetch", "tidy", "regroup", "upload", "appeal"], 22)]
    ):
        before, name = marks(course), rng.choice(NAMES)
        text, codes = f"{rng.choice(['right', 'wrong'])} {number}", re.findall(r"CHOOSE=(\w+)", report)
        choice, printed = rng.choice(codes) if codes and step == "choose" else "", io.StringIO()
        if step == "hand in":
            term.submit(term.teams[name] if term.teams else name, text), term.download()
        elif step == "email":
            term.email(name, text)
        elif step == "enter" and term.id(name) in before:
            enter(course, term.id(name), rng.randrange(5), "Seen.")
        elif step == "regrade":
            with redirect_stdout(printed):
                term.regrade(rng.choice(["algorithm1_test", "short_step_test"]))
        elif step == "fetch":
            term.download(rng.choice(["submissions.zip", f"submissions ({number}).zip"]))
        elif step == "tidy" and "HELD BACK" not in report:
            shutil.rmtree(course / "submitted"), term.download(), term.export()
        elif step == "regroup" and term.teams:
            term.teams = dict(zip(NAMES, rng.sample(list(term.teams.values()), 4)))
            term.export()
        elif step == "upload":
            term.upload(), term.export()
        elif step == "appeal":
            term.cells[name] = appeals[name] = f"{number}.25"
            term.export()

        report = printed.getvalue() or grade(course, choice)[1]
        after, (first, *lines) = marks(course), report.splitlines()
        moved = {student for student in before if after.get(student) != before[student]}
        assert not moved or step in may_move, (step, report)
        for student in moved:
            new = f"{after[student]:g}" if student in after else "no mark"
            assert any(
                f"{student}: {before[student]:g} → {new}" in line for line in lines[: int(first.split()[-1])]
            )
        if step == "email" and "HELD BACK" not in report:
            assert term.marked(name) == text
        appeals = {
            who: cell for who, cell in appeals.items() if not (choice and term.table().get(who) != cell)
        }
        assert all(term.table().get(who, cell) == cell for who, cell in appeals.items()), (step, report)

        settled, report = outputs(course), grade(course)[1]
        assert report.startswith("No mark changed.") and outputs(course) == settled, (step, report)
