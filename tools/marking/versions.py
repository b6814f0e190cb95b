"""Which of a student's versions counts: the marked one, until new content comes or the teacher chooses."""

from collections import defaultdict
from collections.abc import Sequence

from ..intake.booking import hold
from ..intake.repair import answered
from ..intake.submission import NO_NOTEBOOK, Intake, Submission
from .earlier import kept_for
from .gradebook import Course


def choose(course: Course, intake: Intake) -> None:
    """Leave at most one version for each key in `intake.submissions`, and explain the rest."""
    versions = defaultdict(list)
    for each in sorted(intake.submissions, key=lambda each: (not each.student.site, -_number(each))):
        versions[each.key].append(each)
    intake.submissions = []
    for key, group in sorted(versions.items()):
        current = [each for each in group if course.is_current(each)]
        filled = [each for each in group if not each.refusal and answered(each.cells, each.template)]
        wanted, undecided = _wanted(course, intake, group, filled, current)
        counting = next(iter(current if undecided else wanted or current), None)
        if counting is None and not (filled or course.is_marked(key)):
            counting = min(group, key=lambda each: (bool(each.refusal), each.refusal == NO_NOTEBOOK))
        if counting:
            counting.settles = () if undecided else group
            intake.submissions.append(counting)
        if counting and not counting.student.site and counting not in current:
            _inherit(course, counting)
        for each in group:
            if undecided and each in (*wanted, *current):
                others = " and ".join(
                    sorted({e.file.name for e in (*wanted, *current) if e.content != each.content})
                )
                why = f"it competes with {others or 'the marked version'}, so no mark changed."
                hold(each, f"{why} {_to_choose(intake, each)}", [intake.people[each.id]], intake)
            elif each is not counting:
                _pass_over(each, counting, each in filled, intake)


def _wanted(
    course: Course,
    intake: Intake,
    group: Sequence[Submission],
    filled: Sequence[Submission],
    current: Sequence[Submission],
) -> tuple[list[Submission], bool]:
    """The versions that should take the place of the marked one, and whether the teacher must decide."""
    entry, is_marked = course.record.get(group[0].key, {}), course.is_marked(group[0].key)
    chosen = [each for each in group if not each.refusal and intake.is_chosen(_name(each))]
    chosen = chosen or [each for each in group if each.is_rebooked and not is_marked]
    new = [each for each in _latest_on_canvas(filled) if each not in current]
    new = [each for each in new if not (is_marked or current) or _is_new(course, each)]
    if len({each.content for each in chosen or new}) > 1:
        return chosen or new, True
    if chosen or not (new and is_marked) or _number(new[0]) > _highest(entry) > 0:
        return chosen or new, False
    if "seen" not in entry:  # versions 1 to 3 did not note what they passed over
        return new, bool(current)
    return new, bool(new[0].student.site) and not entry["from_site"]  # it may be older than the one by email


def _inherit(course: Course, correction: Submission) -> None:
    """A notebook that is sent by email runs beside the marked version's files, unless it brings its own."""
    folder, names = (
        course.marked_path(correction.key).parent,
        course.record.get(correction.key, {}).get("files", ()),
    )
    correction.inherited = {name: (folder / name).read_bytes() for name in names if (folder / name).is_file()}


def _number(submission: Submission) -> int:
    """Canvas numbers its files in the order in which they came. 0 for any other."""
    return int(submission.student.attachment or 0)


def _highest(entry: dict) -> int:
    return int(entry.get("highest") or entry.get("attachment") or 0)


def _latest_on_canvas(versions: Sequence[Submission]) -> list[Submission]:
    """A download has only a student's last attempt, so the one with the highest number is the latest."""
    highest = max(map(_number, versions), default=0)
    downloads = {each.student.download for each in versions if _number(each) == highest}
    return [each for each in versions if not _number(each) or each.student.download in downloads]


def _is_new(course: Course, submission: Submission) -> bool:
    entry, number = course.record.get(submission.key, {}), _number(submission)
    if number and number < _highest(entry):
        return False
    if number > _highest(entry) and entry.get("site") == "canvas":
        return True
    if submission.digest == entry.get("digest"):  # the marked notebook, with another file beside it
        return submission.content not in entry.get("seen", ())
    return submission.digest not in entry["seen"] if "seen" in entry else not kept_for(course, submission)


def _name(submission: Submission) -> str:
    return f"{submission.file.name} {submission.content}"


def _to_choose(intake: Intake, submission: Submission) -> str:
    return f"To make it count: {intake.offer(_name(submission))}"


def _pass_over(each: Submission, counting: Submission | None, is_filled: bool, intake: Intake) -> None:
    instead = f"{counting.file.name} counts" if counting else "the marks stay as they are"
    if each.refusal:
        why = f"{each.refusal.split('. ')[0]}, and {instead}."
    elif counting and each.digest == counting.digest:
        why = f"it is the same as {counting.file.name}."
    else:
        what = "an earlier or rejected version" if is_filled else "blank"
        why = f"it is {what}, and {instead}. {_to_choose(intake, each)}"
    intake.passed_over.append((each.file.name, why))
    beside = [file for file in each.beside.values() if not counting or file not in counting.beside.values()]
    intake.passed_over += [(file.name, "it is not a notebook.") for file in beside]
