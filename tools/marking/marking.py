"""`make grades`: take in, run what is new on all cores, and write the tables, the feedback and the report."""

import sys
from collections import defaultdict
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path

from ..intake.repair import as_notebook
from ..intake.sorting import take_in
from ..intake.submission import NO_NOTEBOOK, Intake, Submission
from .archives import add_archives
from .changes import marks_of
from .earlier import kept_for, rebook, restore, set_aside
from .feedback import write_feedback
from .gradebook import Course
from .lateness import lateness
from .places import command, shown
from .report import report
from .running import CouldNotRun
from .sheets import sheets_of, totals_of
from .site_marks import kept
from .tables import replace, write_tables
from .trial import TRIAL, is_source, settle_trial
from .upgrading import upgrade
from .uploads import Uploads, add_tables
from .versions import choose
from .workers import Job, Outcome, execute_all, uninterrupted


def grade(folder: Path, choices: str = "") -> bool:
    """Mark what is new in `submitted`. False if a file needs the teacher, or the run was stopped.

    `choices` has the codes that an earlier report offered.
    """
    if not (folder / "gradebook.db").exists():
        print(f"No assignment is released. Run {command(folder, 'course')} first.", file=sys.stderr)
        return False
    (folder / "submitted").mkdir(exist_ok=True)
    course = Course(folder)
    with course.book:
        intake = Intake(
            choices=dict.fromkeys(choices.replace(",", " ").split(), False), command=command(folder, "grades")
        )
        upgrade(course)
        take_in(folder / "submitted", course.templates, course.people, course.record, intake)
        with uninterrupted():
            for key in (key for key in course.record if key.split("/")[1] in intake.unfixed):
                course.record[key].pop("group", None)
            settle_trial(course, intake)
            course.enrol(intake.people)
            rebook(course, intake.submissions)
            late = lateness(intake)
            choose(course, intake)
            new = _new(course, intake.submissions)
            course.save_record()
        if not (course.people or course.reported or intake.refused or intake.held_back or intake.passed_over):
            print(
                f"Nothing to mark. Put the course site's download in {shown(folder, 'submitted')}.",
                file=sys.stderr,
            )
            return False

        left = list(new)
        with suppress(KeyboardInterrupt), closing(outcomes(course, new)) as results:
            for each, outcome in results:
                with uninterrupted():
                    _enter(course, each, outcome, intake)
                    course.save_record()
                    left.remove(each)
        with uninterrupted():
            for key in late.keys() & course.record.keys():
                course.record[key]["late"] = late[key]
            uploads = _publish(course, intake, {each.key for each in new}, left)
        refusals = {course.record[each.key]["refusal"] for each in intake.submissions if each not in left}
        faults = intake.refused or intake.held_back or uploads.faults or refusals - {"", NO_NOTEBOOK}
        return not (left or faults) and all(intake.choices.values())


def _new(course: Course, submissions: Sequence[Submission]) -> list[Submission]:
    """Those to mark. One that could not run is tried again only if it or the tests have changed."""
    new = []
    for each in submissions:
        entry = course.record.get(each.key, {})
        if not (course.is_current(each) and (course.is_marked(each.key) or entry["refusal"])) or entry.get(
            "retry"
        ):
            new.append(each)
        elif entry:
            course.note_sender(each)
        else:
            course.note(each)
    return new


def outcomes(
    course: Course, submissions: Sequence[Submission]
) -> Generator[tuple[Submission, Outcome | Exception], None, None]:
    """Run them, and a team's notebook only once. Close it to stop."""
    teams = defaultdict(list)
    for each in submissions:
        if each.refusal:
            yield each, CouldNotRun(each.refusal)
        else:
            teams[(each.template.key(each.student.name), each.digest) if each.team else each.key].append(each)
    members = list(teams.values())
    jobs = [Job(as_notebook(first.cells), files_of(course, first)) for first, *_ in members]
    with closing(execute_all(jobs, course.config)) as results:
        for index, outcome in results:
            yield from ((each, outcome) for each in members[index])


def files_of(course: Course, submission: Submission) -> dict[str, bytes]:
    """What lies beside the notebook as it runs: the student's other files, and then the assignment's."""
    files, source = submission.helpers(), course.folder / "source" / submission.template.assignment
    for path in source.rglob("*"):
        if path.is_file() and path.suffix != ".ipynb":
            files[path.relative_to(source).as_posix()] = path.read_bytes()
    return files


def _enter(course: Course, submission: Submission, outcome: Outcome | Exception, intake: Intake) -> None:
    if isinstance(outcome, Exception) and not isinstance(outcome, CouldNotRun):  # our fault: nothing changes
        intake.refused.append(
            (submission.file.name, f"marking failed ({outcome!r:.200}). Run {intake.command} again.")
        )
        intake.submissions.remove(submission)
        intake.unmarked[submission.id, submission.template.assignment] = "could not run"
        return
    if isinstance(outcome, Exception) and course.is_marked(submission.key):
        intake.refused.append((submission.file.name, f"{outcome} The marks of the version before it stay."))
        intake.submissions.remove(submission)
        return course.settle(submission)
    if isinstance(outcome, Exception):
        submission.refusal = str(outcome)
        return course.note(submission)
    aside = set_aside(course, submission.key)
    where = (
        f"the old marks are in {shown(course.folder, str(aside.relative_to(course.folder)))}" if aside else ""
    )
    if aside:
        course.reasons[submission.key] = f"{submission.file.name} is another version, and counts now"
    submission.repairs += [
        f"cell {number} crashed, and the others ran without it" for number in outcome.crashed
    ]
    course.store(submission, outcome.notebook, files_of(course, submission))
    if (earlier := kept_for(course, submission)) and restore(course, submission.key, earlier):
        submission.repairs.append("your marks and comments for this version came with it")
    elif aside:
        submission.repairs.append(
            f"it is another version: {where}, and the written part must be marked again"
        )
    course.note(submission, missing=outcome.missing, limits=list(outcome.limits))
    course.record[submission.key] |= (
        {"trial": True} if submission.id == TRIAL and is_source(submission) else {}
    )


def _publish(course: Course, intake: Intake, new: set[str], left: Sequence[Submission]) -> Uploads:
    """Write the tables and the feedback, and print the report."""
    sheets, uploads = sheets_of(course, _unmarked(course, intake, left)), Uploads()
    add_tables(course, totals := totals_of(sheets), intake, uploads)
    sheets = [s._replace(on_site=kept(course, totals[s.template.assignment][s.student.id])) for s in sheets]
    write_tables(course, sheets)
    for sheet in sheets:
        if sheet.entry or sheet.status == "marked":
            write_feedback(course, sheet)
    add_archives(course, sheets, uploads)
    old = (
        path
        for kind in ("tables/*-{}.csv", "feedback/*-{}.zip")
        for site in ("canvas", "moodle")
        for path in course.folder.glob(kind.format(site))
    )
    for name in sorted({*uploads.files, *(path.relative_to(course.folder).as_posix() for path in old)}):
        replace(course.folder, name, uploads.files.get(name))
    print(report(course, intake, new, sheets, uploads, left), flush=True)
    course.reported, course.reasons, course.untold = marks_of(sheets), {}, []
    course.save_record()
    return uploads


def _unmarked(course: Course, intake: Intake, left: Sequence[Submission]) -> Mapping[tuple[str, str], str]:
    """Where "not handed in" might be untrue."""
    hidden = {
        key.split("/")[1] for key, entry in course.record.items() if entry["number"].startswith("anon_")
    }
    anonymous = {(student, assignment): "not known" for student in course.people for assignment in hidden}
    stopped = {(each.id, each.template.assignment): "not marked yet" for each in left}
    return anonymous | intake.unmarked | stopped
