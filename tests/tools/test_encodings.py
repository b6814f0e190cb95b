"""Class lists that a spreadsheet has saved in a code page."""

import pytest

from tools.intake.files import File
from tools.intake.lists import read_list
from tools.intake.names import alike

from .handing_in import FIRST, answered, hand_in
from .teaching import as_csv, canvas_export, column, enter, from_moodle, grade, scores, worksheet

pytestmark = pytest.mark.usefixtures("no_kernel")

NAMES = [
    ("cp1250", "Windows-1250", "Jiří Dvořák"), ("cp1251", "Windows-1251", "Иван Петров"),
    ("cp1252", "Windows-1252", "Søren Kjær"), ("cp1253", "Windows-1253", "Νίκος Παππάς"),
    ("cp1254", "Windows-1254", "Işıl Doğan"), ("cp1257", "Windows-1257", "Jānis Bērziņš"),
    ("mac_roman", "Mac Roman", "Zoë Müller"), ("cp850", "CP850", "Tomás Sá"),
    ("shift_jis", "CP932", "山田 太郎"), ("gbk", "GBK", "王小明"),
]  # fmt: skip
ANN = ["Ann Lee", "ann@u.test"]


def saved(rows, page):
    return as_csv(rows).decode("utf-8-sig").encode(page, "replace")


def read(data, *names):
    return read_list(File(("list",), 0, lambda: data), *names)


def names_on(sheet):
    return [member.name for member in sheet.members.values()]


@pytest.mark.parametrize(("page", "called", "name"), NAMES)
@pytest.mark.parametrize("layout", [canvas_export, worksheet])
def test_the_download_settles_the_code_page(layout, page, called, name):
    sheet = read(saved(layout({7: [name, ""]}), page), [name.lower().replace(" ", "")])
    assert names_on(sheet) == [name]
    assert sheet.notes == [f"it was read as {called}, which fits the download's names best"]


@pytest.mark.parametrize(("page", "called", "name"), NAMES)
def test_a_misread_name_is_still_its_owner_and_the_note_says_how_to_mend_it(page, called, name):
    data = saved(worksheet({7: [name, ""]}), page)
    (misread,) = names_on(sheet := read(data))
    assert alike(misread, name) and "CSV UTF-8" in sheet.notes[0]
    assert [other for *_, other in NAMES if alike(misread, other)] == [name]
    assert read(data, [], [misread]).notes == sheet.notes
    assert names_on(read(data, [], [name])) == names_on(read(data, [name], [misread])) == [name]


def test_a_team_settles_it_too():
    data = saved(worksheet({7: ["Jiří", "", "Tým Řeka"]}), "cp1250")
    assert names_on(read(data, ["Tým Řeka"])) == ["Jiří"]


def test_unicode_needs_no_note_and_lost_letters_do():
    rows = worksheet({7: ["Иван", ""]})
    assert read(as_csv(rows)).notes == read(saved(rows, "utf-16")).notes == []
    assert "? for letters" in read(saved(rows, "cp1252")).notes[0]


@pytest.mark.parametrize(("page", "name"), [("cp1250", "Jiří Dvořák"), ("shift_jis", "山田 太郎")])
def test_the_table_for_upload_has_the_comments_as_they_were(course, page, name):
    rows = worksheet({7: [name, ""]})
    rows[1][-1] = f"{name}!"
    hand_in(course, {from_moodle(name, 7): answered(course), f"{FIRST}.csv": saved(rows, page)})
    grade(course)
    assert scores(course) == {name: 16}
    assert column(course, "Feedback comments", f"tables/{FIRST}-moodle.csv", "Full name") == {
        name: f"{name}!"
    }


@pytest.mark.parametrize("hands_in_first", [True, False])
@pytest.mark.parametrize(("page", "name"), [("cp1250", "Jiří"), ("gbk", "王小明"), ("cp1252", "Иван")])
def test_a_later_list_in_utf8_adds_no_student_and_moves_no_mark(course, page, name, hands_in_first):
    rows, work = worksheet({7: [name, ""], 8: ANN}), {from_moodle(name, 7): answered(course)}
    hand_in(course, {from_moodle(ANN[0], 8): answered(course), f"{FIRST}.csv": saved(rows, page)})
    hand_in(course, work if hands_in_first else {}), grade(course)
    (student,) = scores(course).keys() - {ANN[0]}
    hand_in(course, work), grade(course), enter(course, student, 3, "Good.")
    hand_in(course, {f"{FIRST}.csv": as_csv(rows)}), grade(course)
    assert scores(course) == {student: 19, ANN[0]: 16}
