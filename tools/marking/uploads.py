"""The marks in the form that each site imports: its own list of the class, filled in, or a plain form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..intake.lists import TITLE, ClassList, number_in
from ..intake.names import named_in, words
from ..intake.people import TEAM, Person, scope_of
from ..intake.submission import Intake, digests
from .gradebook import Course
from .sheets import Total, late_words
from .site_marks import Cell, judge_cell, kept, note_written
from .tables import as_csv, inert

DECIMALS = 2  # as both sites show marks
NOT_HOMEWORK = {"quiz", "exam", "test", "midterm", "final", "attendance", "participation", "reading"}
UNTOUCHABLE = {"EX": "excused", "N/A": "not assigned it, or still anonymous"}  # in Canvas's export

Totals = Mapping[str, Total]  # by student


@dataclass
class Uploads:
    """Files by their names in the course folder, and what to know about them. `faults` need the teacher."""

    files: dict[str, bytes] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)  # the teacher's own cells on the site


def add_tables(course: Course, totals: Mapping[str, Totals], intake: Intake, uploads: Uploads) -> None:
    for name, own in totals.items():
        for site in ("canvas", "moodle"):
            numbers = _numbers(course.people, own, scope_of(site, name))
            sheets = intake.lists.get(scope_of(site, name), [])
            if not any(own[student].status != "not handed in" for student in numbers.values()):
                continue
            scores = {
                number: own[student].score for number, student in numbers.items() if own[student].is_marked
            }
            tables = [
                table
                for sheet in sheets
                if (scores.keys() & sheet.numbers or not sheets[1:])
                and (table := _filled(course, intake, sheet, name, totals, uploads))
            ]
            if tables:
                listed = {numbers.get(n) for sheet in sheets for n in sheet.numbers}
                elsewhere = {p.id for p in course.people.values() if any(site not in s for s in p.numbers)}
                _note_absent(name, site, own, listed | elsewhere, uploads)
            elif site == "canvas" or not sheets:
                tables = [
                    _plain(course, site, name, {n: own[student] for n, student in numbers.items()}, uploads)
                ]
            for i, table in enumerate(tables, 1):
                uploads.files[f"tables/{name}{f'-{i}' * (i > 1)}-{site}.csv"] = table
        _note_anonymous(name, own, uploads)


def _numbers(people: Mapping[str, Person], totals: Totals, scope: str) -> dict[str, str]:
    """Who has each of the site's numbers."""
    numbers = ((people[student].numbers.get(scope, ""), student) for student in totals)
    return {number: student for number, student in numbers if number.isdigit()}


def _plain(course: Course, site: str, name: str, totals: Totals, uploads: Uploads) -> bytes:
    """From the files' names alone. Canvas would clear a mark for a blank, so such a row is left out."""
    out_of = next(iter(totals.values())).out_of
    names = {number: course.people[total.sheets[0].student.id].name for number, total in totals.items()}
    for total in (total for total in totals.values() if kept(course, total)):
        _note_kept(course, name, total, "It is left out of the plain form.", uploads)
    totals = {number: total for number, total in totals.items() if not kept(course, total)}
    marked = [total for total in totals.values() if total.is_marked]
    for total in marked:
        note_written(course, total, total.share)
    _note_zeros(name, site, marked, uploads)
    rows: list[list[Any]]
    if site == "canvas":
        rows = [["Student", "ID", "SIS User ID", "SIS Login ID", "Section", name]]
        rows.append(["Points Possible", "", "", "", "", out_of])
        rows += [[names[n], n, "", "", "", total.score] for n, total in totals.items() if total.is_marked]
    else:
        rows = [["Identifier", "Full name", "Grade", "Maximum Grade", "Last modified (grade)"]]
        rows += [
            [f"Participant {n}", names[n], total.score if total.is_marked else "", out_of, ""]
            for n, total in totals.items()
            if total.status != "not handed in" and not TEAM.search(names[n])
        ]
    teams = ", and a team's name is taken for a student's" if site == "moodle" else ""
    uploads.notes.append(
        f"{name}: the {site.title()} table is a plain form, with marks out of {out_of:g}{teams}."
    )
    return as_csv(map(inert, row) for row in rows)


def _filled(
    course: Course,
    intake: Intake,
    sheet: ClassList,
    name: str,
    totals: Mapping[str, Totals],
    uploads: Uploads,
) -> bytes | None:
    """None, with the reason in `uploads`, if it is unclear where the marks go or what they are out of."""
    column = _column(course, sheet, name, totals)
    where = f"{name}: {sheet.file.name}"
    if column is None:
        uploads.faults.append(
            f"{where} has no column that is clearly this assignment's, so the table is a plain form. Write "
            f"{name} into that column's heading, and keep the number in brackets."
        )
        return None
    maximum, heading = number_in(sheet.maxima[column]), sheet.rows[0][column]
    if not maximum:
        uploads.faults.append(
            f"{where} gives no maximum for {heading!r}. Set one on the site, and download the list again."
        )
        return None

    rows, marks = [list(row) for row in sheet.rows], _marks(course, sheet, name, totals[name], maximum)
    comma = (
        sheet.site == "canvas" and "," in sheet.maxima[column][-3:]
    )  # Moodle reads a point in any language
    written, export = [], f"{sheet.file.name} {sheet.file.time} {digests({'': sheet.file.read()})['']}"
    for row, (total, mark) in marks.items():
        cell = rows[row][column].strip()
        if why := UNTOUCHABLE.get(cell.upper()):
            uploads.notes.append(f"{name}: {sheet.members[row].name} is {why}, so {mark:g} was not entered.")
        elif step := judge_cell(
            course, intake, total, Cell(cell, _column_id(heading), maximum, export), mark / maximum
        ):
            _note_kept(course, name, total, f"Ours would be {mark:g}. {step}", uploads)
            rows[row] = rows[row] if kept(course, total).startswith(f"{cell or 'blank'} ") else []
        else:
            rows[row][column] = f"{mark:.{DECIMALS}f}".replace(".", "," if comma else ".")
            written += [total] if number_in(cell) != mark else []
    _note_zeros(name, sheet.site, written, uploads)
    notes = "".join(f"; {note}" for note in sheet.notes)
    if sheet.site == "canvas" and named_in(heading, [name]) is None:
        notes += f". If that is the wrong column, write {name} into the heading of the right one"
    uploads.notes.append(f"{where} was filled in under {heading!r}, out of {maximum:g}{notes}.")

    stale = _stale_columns(course, sheet, name, totals)
    uploads.notes += [
        f"{name}: {sheet.rows[0][i]!r} was left out, so that this import cannot change it."
        for i in sorted(stale)
    ]
    read_back = min(sheet.maxima) if sheet.site == "canvas" else _first_feedback(sheet, column)
    cells = (
        [inert(cell) if i < read_back else cell for i, cell in enumerate(row) if i not in stale]
        for row in rows
        if row
    )
    return as_csv(cells, sheet.delimiter if sheet.delimiter == ";" else ",")


def _column_id(heading: str) -> str:
    return match["id"] if (match := TITLE.fullmatch(heading)) else ""


def _note_kept(course: Course, name: str, total: Total, advice: str, uploads: Uploads) -> None:
    late = "".join(f" ({words})" for words in late_words(total.sheets[0].entry))
    uploads.kept.append(f"{name}, {total.sheets[0].student.id}{late}: {kept(course, total)} stays. {advice}")


def _note_zeros(name: str, site: str, totals: Sequence[Total], uploads: Uploads) -> None:
    if site == "moodle" and (zeros := [total.sheets[0].student.id for total in totals if not total.score]):
        uploads.notes.append(
            f"{name}: Moodle may take a 0 for no change. Enter it by hand for {', '.join(zeros)}."
        )


def _first_feedback(sheet: ClassList, grade: int) -> int:
    """Moodle imports the comments at the end of a row, so they must stay as they are."""
    header, date = sheet.rows[0], "Last modified (grade)"
    return header.index(date) if date in header else max(grade, len(header) - 1)


def _marks(
    course: Course, sheet: ClassList, name: str, totals: Totals, maximum: float
) -> dict[int, tuple[Total, float]]:
    """By row, scaled. Moodle skips a mark above the maximum, as extra credit can make it."""
    students = _numbers(course.people, totals, scope_of(sheet.site, name))
    own = {row: totals[students[m.number]] for row, m in sheet.members.items() if m.number in students}
    cap = 1 if sheet.site == "moodle" else float("inf")
    return {row: (t, round(min(t.share, cap) * maximum, DECIMALS)) for row, t in own.items() if t.is_marked}


def _differences(course: Course, sheet: ClassList, column: int, name: str, totals: Totals) -> list[str]:
    """The cells of this column that do not hold our mark."""
    marks = _marks(course, sheet, name, totals, number_in(sheet.maxima[column]) or 0)
    cells = ((sheet.rows[row][column].strip(), mark) for row, (_, mark) in marks.items())
    return [cell for cell, mark in cells if number_in(cell) != mark and cell.upper() not in UNTOUCHABLE]


def _column(course: Course, sheet: ClassList, name: str, totals: Mapping[str, Totals]) -> int | None:
    """Canvas's column whose title names the assignment, or that it has filled before.

    Failing that, a title that shares a word or a number with the name will do, if no mark there would change.
    """
    if sheet.site == "moodle":
        return next(iter(sheet.maxima))
    titles = {i: match for i in sheet.maxima if (match := TITLE.fullmatch(sheet.rows[0][i]))}
    taken = {each for other, ids in course.columns.items() if other != name for each in ids}
    unnamed = {
        i: set(words(t["title"]))
        for i, t in titles.items()
        if not named_in(t["title"], totals) and t["id"] not in taken
    }
    free = [
        i
        for i in unnamed
        if not unnamed[i] & NOT_HOMEWORK and not any(_differences(course, sheet, i, name, totals[name]))
    ]
    digits = {word for word in words(name) if word.isdigit()}
    letters = set(words(name)) - digits
    for columns in (
        [i for i, title in titles.items() if words(title["title"]) == words(name)],
        [i for i, title in titles.items() if named_in(title["title"], totals) == name],
        [i for i, title in titles.items() if title["id"] in course.columns.get(name, [])],
        [i for i in unnamed if letters | digits <= unnamed[i] and not unnamed[i] & NOT_HOMEWORK],
        [i for i in free if letters and letters <= unnamed[i]],
        [i for i in free if digits and digits == {word for word in unnamed[i] if word.isdigit()}],
        [i for i in free if len(titles) == 1 and not any(word.isdigit() for word in unnamed[i])],
    ):
        if len(columns) == 1:
            elsewhere = set(course.columns.get(name, [])) - {title["id"] for title in titles.values()}
            course.columns[name] = sorted({*elsewhere, titles[columns[0]]["id"]})
            return columns[0]
    return None


def _stale_columns(course: Course, sheet: ClassList, name: str, totals: Mapping[str, Totals]) -> set[int]:
    """Those of our other assignments, where this export lacks marks that may have been imported since."""
    others = [
        other for other, own in totals.items() if other != name and any(t.is_marked for t in own.values())
    ]
    columns = {other: _column(course, sheet, other, totals) for other in others if sheet.site == "canvas"}
    return {i for other, i in columns.items() if i and _differences(course, sheet, i, other, totals[other])}


def _note_absent(name: str, site: str, totals: Totals, listed: set[str | None], uploads: Uploads) -> None:
    for student, total in totals.items():
        if total.is_marked and student not in listed and not _is_anonymous(total):
            uploads.faults.append(
                f"{name}: {student} has {total.score:g}, but is not on {site.title()}'s list. Download "
                "the list again, or name their folder as the list names them. If they left, use make forget."
            )


def _is_anonymous(total: Total) -> bool:
    return any(sheet.entry.get("number", "").startswith("anon_") for sheet in total.sheets)


def _note_anonymous(name: str, totals: Totals, uploads: Uploads) -> None:
    if hidden := sum(map(_is_anonymous, totals.values())):
        uploads.notes.append(
            f"{name}: {hidden} marks are in no table to upload, because Canvas imports none while grading is "
            "anonymous. Enter them in SpeedGrader. Or end the anonymity, and put a new download here: each "
            "notebook then takes its marks and comments to its student."
        )
