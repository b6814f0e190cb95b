"""The sites' lists come back filled in, and the feedback comes as the sites' uploads expect it."""

import csv
import io
import os
import zipfile

import nbformat
import pytest

from tools.intake.files import File, Refused
from tools.intake.lists import number_in, read_list

from .handing_in import FIRST, SECOND, answered, hand_in, zipped
from .teaching import as_csv, canvas_export, column, enter, from_moodle, grade, table, worksheet

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_kernel")]
CANVAS = {
    11: ["Doe, Zoë", "4.00"],
    12: ["Li, Bo", "-1.00", "7.50"],
    13: ["=Ng, Cy", "EX", "EX"],
    14: ["Ox, Di", "", "N/A"],
}
MOODLE = {301: ["Zoë Doe", "z@u.test"], 302: ["Bo Li", "b@u.test"]}
GERMAN = [
    "ID",
    "Vollständiger Name",
    "E-Mail-Adresse",
    "Status",
    "Bewertung",
    "Bestwertung",
    "Änderbar",
    "Abgabe",
    "Zuletzt",
    "Feedback",
]


def read(data):
    return read_list(File(("list",), 0, lambda: data))


def rows_of(path, delimiter=","):
    return list(csv.reader(io.StringIO(path.read_text("utf-8")), delimiter=delimiter))


def canvas_class(course, name=FIRST):
    download = {"doezoë_11_901_a.ipynb": answered(course, name), "libo_12_902_a.ipynb": b"{"}
    hand_in(
        course,
        {
            f"{name}.zip": zipped(
                download | {"ngcy_13_903_a.zip": zipped({"a.ipynb": answered(course, name)})}
            )
        },
    )


SAVED = {
    "semicolons": lambda rows: as_csv(rows, ";"),
    "tabs in UTF-16": lambda rows: as_csv(rows, "\t").decode("utf-8-sig").encode("utf-16"),
    "Windows-1252": lambda rows: as_csv(rows).decode("utf-8-sig").encode("cp1252"),
    "a title and gaps": lambda rows: as_csv([["Autumn"], [], rows[0], ["", ""], *rows[1:], []]),
    "sep=": lambda rows: b"sep=;\r\n" + as_csv(rows, ";")[3:],
    "padded": lambda rows: as_csv([[f" {cell} " for cell in row] + [""] for row in rows]),
    "capitals": lambda rows: as_csv([[cell.upper() for cell in rows[0]], *rows[1:]]),
}


@pytest.mark.parametrize("save", SAVED)
@pytest.mark.parametrize("rows", [canvas_export(CANVAS), worksheet(MOODLE)], ids=["canvas", "moodle"])
def test_a_list_reads_the_same_however_it_was_saved(rows, save):
    plain, saved = read(as_csv(rows)), read(SAVED[save](rows))
    assert [m[:3] for m in saved.members.values()] == [
        m[:3] for m in plain.members.values()
    ] and plain.members
    assert [number_in(each) for each in saved.maxima.values()] in ([5, 10, 20], [100])


@pytest.mark.parametrize("spelt", ["1234", "1,234", "1 234", "1234.0", "1234,00", '="1234"'])
def test_an_id_that_a_spreadsheet_has_formatted(spelt):
    assert read(as_csv(canvas_export({spelt: ["Ann"]}))).numbers == {"1234"}


def test_a_list_that_cannot_be_trusted_is_refused_and_other_tables_are_no_lists():
    with pytest.raises(Refused, match="1.2E"):
        read(as_csv(canvas_export({"1.2E+12": ["Ann"]})))
    with pytest.raises(Refused, match="two different rows"):
        read(as_csv(canvas_export({1: ["Ann"], "1.0": ["Bo"]})))
    assert read(as_csv([list("abcdefg"), *([f"run {i}", i, i, 2 * i, i, i, i] for i in range(5))])) is None


@pytest.mark.parametrize("delimiter", ",;")
def test_canvas_export_comes_back_with_one_column_changed(course, delimiter):
    point = "." if delimiter == "," else ","
    sheet = [[cell.replace(".", point) for cell in row] for row in canvas_export(CANVAS)]
    canvas_class(course), hand_in(course, {"2026_10_05_Grades.csv": as_csv(sheet, delimiter)})
    grade(course), enter(course, "doezoë_11", 3, "Good.")
    assert "=Ng, Cy is excused, so 8 was not entered" in grade(course)[1]
    sheet[3][6], sheet[5][0] = f"9{point}50", "'=Ng, Cy"
    written = rows_of(course / f"tables/{FIRST}-canvas.csv", delimiter)
    assert [[c.strip() for c in row] for row in written] == [[c.strip() for c in row] for row in sheet]
    assert (
        table(course)["oxdi_14"]["status"] == "not handed in"
        and table(course)["oxdi_14"]["last_name"] == "Ox"
    )


def test_last_name_and_first_name(course):
    sheet = [[*(row[0].split(", ") + [""])[:2], *row[1:]] for row in canvas_export(CANVAS)]
    sheet[0][:2] = "LastName", "FirstName"
    canvas_class(course), hand_in(course, {"g.csv": as_csv(sheet)}), grade(course)
    assert column(course, f"{FIRST} (71)", f"tables/{FIRST}-canvas.csv", "FirstName")["Zoë"] == "8.00"


@pytest.mark.parametrize(
    "titles, chosen",
    [
        (["Assignment 1: build Algorithm 1", "Assignment 2"], 0), (["Quiz 1", "Homework 1", "Homework 2"], 1),
        (["Homework"], 0), (["Quiz 1"], None), (["Essay", "Project"], None), (["Lab 1", "Homework 1"], None),
    ],
)  # fmt: skip
def test_which_column_is_the_assignment(course, titles, chosen):
    columns = {f"{title} ({i})": "20" for i, title in enumerate(titles)}
    hand_in(
        course,
        {"ann_11_901_a.ipynb": answered(course), "g.csv": as_csv(canvas_export({11: ["Ann"]}, columns))},
    )
    all_well, report = grade(course)
    filled = [
        title
        for title, cell in table(course, f"tables/{FIRST}-canvas.csv", "ID")["11"].items()
        if cell == "16.00"
    ]
    assert filled == ([] if chosen is None else [list(columns)[chosen]])
    assert all_well == (chosen is not None) == ("no column that is clearly" not in report)


def test_a_guessed_column_is_remembered_but_never_costs_another_mark(course):
    def export(*marks):
        hand_in(
            course,
            {"g.csv": as_csv(canvas_export({11: ["Ann", *marks]}, {"HW 1 (5)": "20", "HW 2 (6)": "20"}))},
        )
        return grade(course)[0]

    hand_in(course, {"ann_11_901_a.ipynb": answered(course)})
    assert [export("3"), export(""), export("3")] == [False, True, True]
    hand_in(
        course, {"g.csv": as_csv(canvas_export({11: ["Ann"]}, {"HW 1 (5)": "20", "HW 1_build (6)": "20"}))}
    )
    assert grade(course)[0] and rows_of(course / f"tables/{FIRST}-canvas.csv")[3][5:7] == ["", "16.00"]


def test_the_time_in_an_export_name_says_which_is_newer(course):
    canvas_class(course)
    hand_in(course, {f"2026-{month}-01T1200_Grades.csv": as_csv(canvas_export(CANVAS)) for month in (12, 10)})
    os.utime(course / "submitted/2026-12-01T1200_Grades.csv", (1e9, 1e9))
    assert "2026-12-01T1200_Grades.csv is a newer list" in grade(course)[1]


def test_an_old_export_does_not_undo_the_marks_of_another_assignment(course):
    canvas_class(course), canvas_class(course, SECOND)
    hand_in(course, {"old.csv": as_csv(canvas_export(CANVAS))}), grade(course)
    assert rows_of(course / f"tables/{SECOND}-canvas.csv")[0][5:-1] == ["Quiz 1 (70)", "Lemmas (72)"]
    os.utime(course / "submitted/old.csv", (1e9, 1e9))
    hand_in(course, {"new.csv": as_csv(canvas_export(CANVAS | {11: ["Doe, Zoë", "4.00", "8.00"]}))})
    assert "new.csv is a newer list" in grade(course)[1]
    assert rows_of(course / f"tables/{SECOND}-canvas.csv")[3][5:-1] == ["4.00", "8.00", "14.00"]


@pytest.mark.parametrize("german", [False, True])
def test_worksheet_comes_back_with_one_column_changed(course, german):
    sheet = worksheet(MOODLE, "50,00" if german else "50.00")
    sheet[2][4] = "12"
    if german:
        sheet = [GERMAN, *([row[0].replace("Participant ", "Teilnehmer/in"), *row[1:]] for row in sheet[1:])]
    hand_in(course, {from_moodle("Zoë Doe", 301): answered(course), "Bewertungen": as_csv(sheet)})
    assert grade(course)[0]
    sheet[1][4] = "40.00"
    assert rows_of(course / f"tables/{FIRST}-moodle.csv") == sheet


def test_an_anonymous_worksheet(course):
    sheet = [[row[0], *row[3:]] for row in worksheet(MOODLE)]
    hand_in(course, {from_moodle("Participant", 302): answered(course), "w.csv": as_csv(sheet)})
    assert grade(course)[0]
    assert column(course, "Grade", f"tables/{FIRST}-moodle.csv", "Identifier") == {
        "Participant 301": "",
        "Participant 302": "80.00",
    }


def test_a_worksheet_with_a_scale_or_in_a_workbook_gets_its_reason(course):
    hand_in(
        course,
        {
            from_moodle("Bo Li", 302): answered(course),
            "w.csv": as_csv(worksheet(MOODLE, "")),
            "w.xlsx": zipped({"a": b""}),
        },
    )
    all_well, report = grade(course)
    assert not all_well and "gives no maximum" in report and "save it as CSV" in report


def test_canvas_archive_names_each_student_and_file_and_matches_its_kind(course):
    canvas_class(course), hand_in(course, {"team_2_15_905_x.ipynb": answered(course)})
    grade(course), enter(course, "doezoë_11", 3, "Why $x$ <b>?"), grade(course)
    archive = zipfile.ZipFile(course / f"feedback/{FIRST}-canvas.zip")
    files = {
        tuple([part for part in name.split("_") if part.isdigit()][:2]): name for name in archive.namelist()
    }
    assert files.keys() == {("11", "901"), ("12", "902"), ("13", "903"), ("15", "905")}
    notebook = nbformat.reads(archive.read(files["11", "901"]).decode(), 4)
    nbformat.validate(notebook)
    assert "19 of 20" in notebook.cells[0].source and "Why $x$ &lt;b&gt;?" in notebook.cells[0].source
    inner = zipfile.ZipFile(io.BytesIO(archive.read(files["13", "903"])))
    assert b"16 of 20" in inner.read(f"{FIRST}-feedback.html")


def test_moodle_archive_has_the_number_of_each_participant_or_team(course):
    teams = {n + 100: [*student, "Red"] for n, student in MOODLE.items()}
    hand_in(
        course,
        {"a.zip": zipped({from_moodle("Bo Li", 302): answered(course)}), "a.csv": as_csv(worksheet(MOODLE))},
    )
    hand_in(
        course,
        {
            "b.zip": zipped({from_moodle("Red", 7): answered(course, SECOND)}),
            "b.csv": as_csv(worksheet(teams)),
        },
    )
    assert grade(course)[0]
    for name, number, words in [(FIRST, "302", b"16 of 20"), (SECOND, "7", b"14 of 20")]:
        archive = zipfile.ZipFile(course / f"feedback/{name}-moodle.zip")
        (file,) = archive.namelist()
        assert file.split("_")[1:4] == [number, "assignsubmission", "file"] and words in archive.read(file)
    assert rows_of(course / "tables/term.csv")[0] == [
        "student_id",
        "name",
        "email",
        FIRST,
        SECOND,
        "total",
        "out_of",
        "notes",
    ]
    assert [row[3:7] for row in rows_of(course / "tables/term.csv")[1:]] == [
        ["16.0", "14.0", "30.0", "40.0"],
        ["", "14.0", "14.0", "40.0"],
    ]
