"""A site's list of the class: Canvas's gradebook export or Moodle's grading worksheet, however it was saved.

The layouts are those of Canvas's lib/gradebook_exporter.rb and Moodle's mod/assign/gradingtable.php.
"""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .files import File, Refused, decode
from .names import CODE_PAGES, squashed, unaccented

CANVAS_HEADINGS = [
    "Student", "LastName", "FirstName", "ID", "SIS User ID", "SIS Login ID", "Integration ID", "Root Account",
    "Section",
]  # fmt: skip
MOODLE_HEADINGS = ["Identifier", "Full name", "Group", "Grade", "Maximum Grade", "Last modified (grade)"]
HEADINGS = {squashed(heading): heading for heading in CANVAS_HEADINGS + MOODLE_HEADINGS}
TITLE = re.compile(r"(?s)(?P<title>.*)\((?P<id>\d+)\)")  # of an assignment's column in Canvas
BRACKETS = str.maketrans("（）", "()")
PARTICIPANT = re.compile(r"(?P<word>[^\W\d]\D*?)\s*(?P<number>\d+)")  # "Participant 302", in any language
EMAIL = re.compile(r"[^@\s]+@[^@\s]+")
MEND = (
    "so names, headings and comments may be wrong in the table for upload too. Students are matched by "
    "number. To mend it, download the list again, and save it only as CSV UTF-8"
)
DEEPEST_HEADER = 10  # rows. A teacher may have put a title above it.
NARROWEST_WORKSHEET = 6  # columns

Rows = list[list[str]]


class Member(NamedTuple):
    """A student on a list. One of `groups` is their team, if they have one. An anonymous one has no name."""

    number: str
    name: str
    email: str = ""
    aliases: tuple[str, ...] = ()  # what a teacher might call their folder
    groups: tuple[str, ...] = ()


@dataclass(eq=False)
class ClassList:
    """`rows` starts with the headings. `members` is by row, and `maxima` by column of marks."""

    file: File
    site: str
    delimiter: str
    rows: Rows
    members: dict[int, Member] = field(default_factory=dict)
    maxima: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def numbers(self) -> set[str]:
        return {member.number for member in self.members.values()}


def read_list(file: File, senders: Collection[str] = (), known: Collection[str] = ()) -> ClassList | None:
    """None if it is no such list. Raises Refused if it is one, but cannot be trusted.

    One that is not Unicode is read in the code page that gives most names of `senders`, and then of `known`.
    Only the first can confirm it, since a known name may come from this very list.
    """
    try:
        data = file.read()
    except Refused:
        return None
    texts: dict[str, str] = {}
    for page in CODE_PAGES:
        texts.setdefault(decode(data, page)[0], page)
    is_unicode = len(texts) == 1
    pages = {_parsed(file, text): page for text, page in texts.items() if is_unicode or "\ufffd" not in text}
    fits = {sheet: (_named(sheet, senders), _named(sheet, known)) for sheet in pages if sheet}
    if not fits:
        return None
    best = max(fits, key=fits.__getitem__)
    if [sent for sent, _ in fits.values()].count(fits[best][0]) > 1:
        best.notes.append(f"it was read as {pages[best]}, which the download's names do not settle, {MEND}")
    elif not is_unicode:
        best.notes.append(f"it was read as {pages[best]}, which fits the download's names best")
    if any("?" in member.name for member in best.members.values()):
        best.notes.append(f"it has ? for letters that could not be saved, {MEND}")
    _check(best)
    return best


def _parsed(file: File, text: str) -> ClassList | None:
    for delimiter in ",;\t|":
        rows = _rows(text, delimiter)
        for top in range(min(DEEPEST_HEADER, len(rows) - 1)):
            sheet = ClassList(file, "", delimiter, _under(rows[top], rows[top + 1 :]))
            if _read_canvas(sheet) or _read_moodle(sheet):
                return sheet
    return None


def _named(sheet: ClassList, names: Collection[str]) -> int:
    """How many of these are its students or their teams."""
    own = {squashed(name) for member in sheet.members.values() for name in (member.name, *member.groups)}
    return len(own.intersection(map(squashed, names)) - {""})


def number_in(cell: str) -> float | None:
    """With a decimal point or comma. None for anything else, and for 1,000, which could be either."""
    cell = unicodedata.normalize("NFKC", cell).strip()
    if re.fullmatch(r"\d[.,]?\d*[eE][+-]?\d\d?", cell):
        return float(cell.replace(",", "."))
    if not (match := re.fullmatch(r"(-?\d[\d., ]*?)(?:[.,](\d+))?", cell)) or re.fullmatch(
        r"\d+,\d{3}", cell
    ):
        return None
    return float(f"{re.sub('[., ]', '', match[1])}.{match[2] or 0}")


def _rows(text: str, delimiter: str) -> Rows:
    try:
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        return [row for row in rows if "".join(row).strip()]
    except csv.Error:
        return []


def _under(header: list[str], rows: Rows) -> Rows:
    """The columns that have a heading, which is spelt as the site does."""
    kept = [i for i, heading in enumerate(header) if heading.strip()]
    headings = [HEADINGS.get(squashed(header[i]), header[i].strip().translate(BRACKETS)) for i in kept]
    return [headings, *([row[i] if i < len(row) else "" for i in kept] for row in rows if row != header)]


def _read_canvas(sheet: ClassList) -> bool:
    header, *rows = sheet.rows
    if not (
        "ID" in header and {"Student", "LastName"} & set(header) and {"Section", "SIS Login ID"} & set(header)
    ):
        return False
    sheet.site, sheet.rows = "canvas", [header]
    sheet.maxima = {i: "" for i, heading in enumerate(header) if TITLE.fullmatch(heading)}
    for row in rows:
        cells = {heading: cell.strip() for heading, cell in zip(header, row)}
        name = cells.get("Student") or ", ".join(filter(None, map(cells.get, ("LastName", "FirstName"))))
        if squashed(name) == "pointspossible":
            sheet.maxima = {
                i: row[i] for i in sheet.maxima if not row[i].strip().startswith("(")
            }  # read only
        elif cells["ID"]:
            row[header.index("ID")] = number = _canvas_id(cells["ID"], name)
            logins = [cells.get(heading, "") for heading in ("SIS Login ID", "SIS User ID")]
            email = logins[0].lower() if EMAIL.fullmatch(logins[0]) else ""
            aliases = _aliases(email, name, " ".join(reversed(name.split(","))), number, *logins)
            sheet.members[len(sheet.rows)] = Member(number, name, email, aliases)
        elif name:
            sheet.notes.append(f"the row {name!r} has no ID, and was left out")
            continue
        sheet.rows.append(row)
    return True


def _aliases(email: str, *names: str) -> tuple[str, ...]:
    return *names, *map(unaccented, names), email, email.partition("@")[0]


def _canvas_id(cell: str, name: str) -> str:
    """A spreadsheet may have shown it as 1,234 or 1234.0."""
    if not (match := re.fullmatch(r"""[='"]*(\d+|\d{1,3}(?:[\s.,'’]\d{3})+)(?:[.,]00?)?"?""", cell)):
        raise Refused(f"the ID of {name!r} is {cell!r}, and not a whole number. Export the gradebook again.")
    return re.sub(r"\D", "", match[1])


def _read_moodle(sheet: ClassList) -> bool:
    header, *rows = sheet.rows
    place = _english(header) or _any_language(header, rows)
    if not place:
        return False
    identifier, grade = place["Identifier"], place["Grade"]
    addresses = [i for i, heading in enumerate(header) if "mail" in heading.lower()] or range(grade)
    sheet.site, sheet.rows, maxima = "moodle", [header], set()
    for row in rows:
        if not (match := PARTICIPANT.fullmatch(row[identifier].strip())):
            sheet.notes.append(f"the row {' '.join(row).strip()!r:.60} has no participant, and was left out")
            continue
        row[identifier] = match[0]
        name = row[place["Full name"]].strip() if "Full name" in place else ""
        email = next(
            (cell.strip().lower() for cell in (row[i] for i in addresses) if EMAIL.fullmatch(cell.strip())),
            "",
        )
        groups = [row[place["Group"]]] if "Group" in place else row[identifier + 2 : grade]
        aliases, teams = _aliases(email, name), tuple(filter(str.strip, groups))
        sheet.members[len(sheet.rows)] = Member(match["number"], name, email, aliases, teams)
        maxima.add(row[place["Maximum Grade"]] if "Maximum Grade" in place else "")
        sheet.rows.append(row)
    sheet.maxima = {grade: maxima.pop() if len(set(map(number_in, maxima))) == 1 else ""}
    return True


def _english(header: Sequence[str]) -> dict[str, int] | None:
    place = {heading: header.index(heading) for heading in MOODLE_HEADINGS if heading in header}
    return place if {"Identifier", "Grade"} <= place.keys() else None


def _any_language(header: Sequence[str], rows: Rows) -> dict[str, int] | None:
    """By Moodle's order: the participant, the name, the status, perhaps more, the grade and its maximum."""
    if len(header) < NARROWEST_WORKSHEET or PARTICIPANT.fullmatch(header[0]):
        return None
    rows = [row for row in rows if PARTICIPANT.fullmatch(row[0].strip())]
    if len({re.sub(r"\d", "", row[0]).strip() for row in rows}) != 1:
        return None
    columns = [[cell.strip() for cell in column] for column in zip(*rows)]
    for i in range(2, len(columns) - 2):
        grades, maxima, after = columns[i : i + 3]
        one_maximum = len(set(map(number_in, maxima))) == 1 and number_in(maxima[0])
        mostly_marks = 2 * sum(not cell or number_in(cell) is not None for cell in grades) > len(grades)
        if one_maximum and mostly_marks and number_in(after[0]) is None:
            names = {"Full name": 1} if i > 2 else {}  # anonymous marking leaves only the status before it
            return {"Identifier": 0, "Grade": i, "Maximum Grade": i + 1} | names
    return None


def _check(sheet: ClassList) -> None:
    seen: dict[str, int] = {}
    for row, member in sheet.members.items():
        if sheet.rows[seen.setdefault(member.number, row)] != sheet.rows[row]:
            raise Refused(f"two different rows have the number {member.number}. Download the list again.")
    if not seen:
        raise Refused("it has the headings of a class list, but no students. Download the list again.")
