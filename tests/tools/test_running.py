"""Notebooks from another machine, and runs that are cut short."""

import io
import os
import signal
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from nbgrader.utils import determine_grade
from traitlets.config import Config

from tools.marking import limits
from tools.marking.feedback import _hint
from tools.marking.running import CouldNotRun, outcome_of
from tools.marking.workers import Job, Outcome, execute_all

PATIENCE = 90  # seconds
RIGHT, CHECK = "def f(x):\n    return 2 * x\n", "assert f(2) == 4"
FILES = {
    "tidy.py": b'"""Doc."""\nfrom __future__ import annotations\nimport absent\n' + RIGHT.encode(),
    "lib/deep.py": b"def f(x):\n    import absent\n    return 2 * x",
    "fast.py": b"import absent\ndef f(x):\n    return absent.double(x)",
    "jitted.py": b"from in_helper import jit\n@jit\ndef f(x):\n    return 2 * x\ndef g(): pass",
}
UNUSED = [
    "import absent as pd\n" + RIGHT,
    "from absent import x, y as z\n" + RIGHT,
    "import absent.b as c\n" + RIGHT,
    "import absent, math\nf = lambda x: math.sqrt(x**4)",
    "from math import gone, sqrt\nf = lambda x: sqrt(x**4)",
    "def f(x):\n    import absent, math\n    return math.sqrt(x**4)",
    "import absent\ndef f(x: absent.Series | None) -> absent.Array[float]:\n    return 2 * x",
    "%%time\nimport absent\n" + RIGHT,
    RIGHT + "%timeit -n1 -r1 f(1)\ny = %time f(1)\nf = f if y == 2 else None",
    "%%capture\nimport absent\n" + RIGHT,
    "%cd /no/such/drive\n%tensorflow_version 2.x\nimport os\nos.chdir('/no/such/drive')\n" + RIGHT,
    "import tidy\nassert tidy.__doc__ == 'Doc.'\nf = tidy.f",
    "def f(x):\n    from lib.deep import f\n    return f(x)",
    "try:\n    import absent\n    f = None\nexcept ImportError:\n    f = lambda x: 2 * x",
    "try:\n    from fast import f\nexcept ImportError:\n    f = lambda x: 2 * x",
    "def load():\n    import absent\ntry:\n    f = load()\nexcept:\n    f = lambda x: 2 * x",
    RIGHT + "import contextlib\nwith contextlib.suppress(ImportError):\n    import absent\n    f = None",
    "try:\n    def f(x):\n        import absent\n        return 2 * x\nexcept Exception:\n    pass",
    "import absent, importlib.util, sys\nassert not importlib.util.find_spec('absent')\n"
    "assert 'absent' not in sys.modules\n" + RIGHT,
    "from absent import *\n" + RIGHT,
]
USED_ASIDE = {
    "colab": "from colab.x import drive\ndrive.mount('/')\nimport math\nf = lambda x: math.sqrt(x**4)",
    "theme": "import theme as sns\nif True:\n    sns.set_theme()\n    f = lambda x: 2 * x",
    "upload": "from upload import files\ngot = files.upload()\nfor name in got:\n    print(name)\n" + RIGHT,
    "extension": "%load_ext extension\n" + RIGHT,
    "hidden": "import hidden\ndef f(x):\n try:\n  hidden.go()\n except Exception:\n  return 4",
    "rebound": "import math as m\nimport rebound as m\nf = lambda x: m.sqrt(x**4)",
}
NEEDED = [
    ("called", "import called as pd\ndef f(x):\n    return pd.double(x)", CHECK),
    ("local", "def f(x):\n    import local\n    return local.double(x)", CHECK),
    ("jit", "from jit import njit\n@njit\n" + RIGHT, "assert callable(f)"),
    ("table", "import table\nT = table.make()\nf = lambda x: T[x]", CHECK),
    ("value", "from value import four", "assert four is not None"),
    ("in_helper", "from jitted import f, g", "g()\n" + CHECK),
    ("in_helper", "import jitted", "jitted.f(2)"),
    ("in_test", RIGHT, "import in_test\n" + CHECK),
    ("star", "from star import *\nf = lambda x: double(x)", CHECK),
]
WRONG = [
    ("raise NotImplementedError\n" + RIGHT, CHECK, "NameError"),
    ("import absent\nf = lambda x: typo", CHECK, "NameError"),
    (RIGHT, "open('no such file')\n" + CHECK, "FileNotFoundError"),
    (RIGHT, "%no_such_magic\n" + CHECK, "UsageError"),
    (RIGHT, "assert f(2) == 5\n" + CHECK, "AssertionError"),
]
ENDLESS = """
import os, pathlib, signal, subprocess
signal.signal(signal.SIGINT, signal.SIG_IGN)
subprocess.Popen(["sleep", "600"], start_new_session=True)
orphan = subprocess.check_output("sleep 600 >&- & echo $!", shell=True, start_new_session=True)
pathlib.Path({flag!r} + ".pid").write_bytes(orphan)
pathlib.Path({flag!r}).touch()
while True: pass
"""
LINGERING = """
import multiprocessing, os, subprocess, threading, time
def shell(command, **options):
    return int(subprocess.check_output(command + " >&- 2>&- & echo $!", shell=True, **options))
(child := multiprocessing.Process(target=time.sleep, args=[200])).start()
threading.Thread(target=time.sleep, args=[200]).start()
print(
    os.getpid(), child.pid, shell("nohup sleep 200"), shell("/bin/sleep 200", env={}),
    shell("trap '' TERM; sleep 200", start_new_session=True),
    subprocess.Popen(["/bin/sleep", "200"], env={}, start_new_session=True).pid,
)
"""
MEMORY, DISK = "150 MB of memory", "10 MB of disk"
HOLD = "import time; held = b'x' * 60 * 2**20; time.sleep(20)"
GREEDY = {
    "bytes": (MEMORY, "held = b'x' * 160 * 2**20"),
    "refused at once": (MEMORY, "bytes(2**60)"),
    "mmap": (MEMORY, "import mmap\nm = mmap.mmap(-1, 160 << 20)\nfor _ in range(160): m.write(b'x' * 2**20)"),
    "children": (
        MEMORY,
        "import subprocess, sys\n"
        f"for child in [subprocess.Popen([sys.executable, '-c', {HOLD!r}]) for _ in range(3)]: child.wait()",
    ),
    "one file": (DISK, "import os\nopen('big', 'wb').write(os.urandom(20 * 2**20))"),
    "empty files": (DISK, "import tempfile, os\nfor _ in range(3000): os.close(tempfile.mkstemp()[0])"),
    "no name": (DISK, "import tempfile, os\nt = tempfile.TemporaryFile()\nt.write(os.urandom(20 * 2**20))"),
    "endless": ("3 s for a cell", "while True: pass"),
}  # fmt: skip
DRIVER = """
import signal, sys
from nbformat.v4 import new_code_cell, new_notebook
from traitlets.config import Config
from tools.marking.workers import Job, execute_all
signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background starts with it ignored
try:
    list(execute_all([Job(new_notebook(cells=[new_code_cell(sys.argv[1])]), {})] * 3, Config()))
except KeyboardInterrupt:
    print("stopped")
"""


def job(*sources, files=None):
    return Job(new_notebook(cells=[new_code_cell(source) for source in sources]), files or {})


def marked(pairs):
    """The test cell of each pair of answer and test, and the missing modules."""
    cells = []
    for answer, test in pairs:
        label = {"nbgrader": {"grade": True, "solution": False, "points": 2}}
        cells += [new_code_cell("%reset -f"), new_code_cell(answer), new_code_cell(test, metadata=label)]
    sources = [cell.source for cell in cells]
    notebook, crashed, missing, met = outcome_of(new_notebook(cells=cells), FILES, Config())
    assert [cell.source for cell in notebook.cells] == sources and not crashed and not met
    return notebook.cells[2::3], missing


def errors(cell):
    return [(each.ename, each.evalue) for each in cell.outputs if each.output_type == "error"]


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def running(pids):
    found = []
    for pid in pids:
        with suppress(psutil.NoSuchProcess):
            found.append(psutil.Process(int(pid)))
    return list(filter(alive, found))


def labelled(name, source, **label):
    return new_code_cell(source, metadata={"nbgrader": {"grade_id": name, "points": 2, **label}})


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(limits, "MOST_MEMORY", 150 * limits.MB)
    monkeypatch.setattr(limits, "MOST_DISK", 10 * limits.MB)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.mark.slow
def test_what_the_answer_does_not_need_costs_no_marks():
    answers = [*USED_ASIDE.values(), *UNUSED]
    tests, missing = marked((answer, CHECK) for answer in answers)
    assert [(a, t.outputs) for a, t in zip(answers, tests) if determine_grade(t) != (2, 2)] == []
    assert missing == sorted(USED_ASIDE)


@pytest.mark.slow
def test_a_failing_test_still_fails_and_names_the_module_that_it_needed():
    tests, missing = marked(
        [(RIGHT, "f(0.5)"), *(each[:2] for each in WRONG), *(each[1:] for each in NEEDED)]
    )
    assert [determine_grade(test)[0] for test in tests] == [1] + [0] * (len(tests) - 1)
    assert [errors(test)[0][0] for test in tests[1 : -len(NEEDED)]] == [each[2] for each in WRONG]
    assert [errors(test) for test in tests[-len(NEEDED) :]] == [
        [("ModuleNotFoundError", f"No module named '{each[0]}'")] for each in NEEDED
    ]
    assert missing == sorted({each[0] for each in NEEDED})


@pytest.mark.slow
def test_a_cell_that_crashes_is_left_out():
    notebook, crashed, _, met = outcome_of(*job("import os; os._exit(1)", "exit()", "1 + 1", "3;"), Config())
    assert crashed == [1] and not met
    assert notebook.cells[2].outputs[0].data["text/plain"] == "2" and not notebook.cells[3].outputs


@pytest.mark.slow
def test_a_module_can_be_installed_after_its_import_has_failed():
    with zipfile.ZipFile(wheel := io.BytesIO(), "w") as archive:
        archive.writestr("late.py", "four = 4")
        archive.writestr("late-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: late\nVersion: 1\n")
        archive.writestr("late-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        archive.writestr("late-1.dist-info/RECORD", "")
    cells = "import late", "!pip install --no-index *.whl\nimport late\nlate.four"
    outcome = outcome_of(*job(*cells, files={"late-1-py3-none-any.whl": wheel.getvalue()}), Config())
    assert outcome.notebook.cells[1].outputs[-1].data["text/plain"] == "4" and not outcome.missing


@pytest.mark.slow
@pytest.mark.parametrize("kind", GREEDY)
def test_a_limit_costs_one_question_and_is_named(kind, small_limits, scratch):
    if kind == "no name" and sys.platform != "linux":
        pytest.skip("only Linux lists such files")
    limit, greedy = GREEDY[kind]
    cells = [
        labelled("first", RIGHT, solution=True),
        labelled("greedy", f"{greedy}\ng = f", solution=True),
        labelled("greedy_test", "assert g(2) == 4", grade=True),
        labelled("first_test", CHECK, grade=True),
    ]
    config = Config({"Execute": {"timeout_func": lambda cell: 3 if "while True" in cell.source else 60}})
    outcome = outcome_of(new_notebook(cells=cells), {}, config)
    assert outcome.limits == [f"greedy met the limit of {limit}"] and not outcome.crashed
    assert [determine_grade(test)[0] for test in outcome.notebook.cells[2:]] == [0, 2]
    assert limit in _hint(*errors(outcome.notebook.cells[2])[-1]) and not list(scratch.iterdir())


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells which pages are shared")
def test_memory_that_forked_processes_share_counts_once(small_limits):
    pool = "import multiprocessing\npool = multiprocessing.get_context('fork').Pool(4)"
    assert not outcome_of(*job(pool), Config()).limits


@pytest.mark.slow
def test_shared_memory_is_given_back(small_limits, tmp_path):
    fill = (
        "from multiprocessing.shared_memory import SharedMemory\ns = SharedMemory(None, True, 160 * 2**20)\n"
    )
    fill += f"print(s.name, file=open({str(tmp_path / 'name')!r}, 'w'), end='', flush=True)\n"
    fill += "for i in range(0, s.size, 4096): s.buf[i] = 1"
    assert outcome_of(*job(fill), Config()).limits == [f"cell 1 met the limit of {MEMORY}"]
    assert not Path("/dev/shm", (tmp_path / "name").read_text()).exists()


@pytest.mark.slow
def test_a_notebook_that_runs_too_long_is_given_up(monkeypatch):
    monkeypatch.setattr(limits, "MOST_TIME", 4)
    with pytest.raises(CouldNotRun, match="limit of 4 s for a notebook"):
        outcome_of(*job("import time; time.sleep(20)"), Config())


@pytest.mark.slow
def test_what_an_answer_starts_ends_with_its_notebook_and_nothing_else_does():
    with subprocess.Popen(["sleep", "200"]) as bystander:
        pids = outcome_of(*job(LINGERING), Config()).notebook.cells[0].outputs[0].text.split()
        spared = bystander.poll() is None
        bystander.kill()
    assert len(pids) == 6 and not running(pids) and spared


def test_no_jobs_start_nothing(monkeypatch, capsys):
    monkeypatch.delattr(subprocess, "Popen")
    assert list(execute_all([], Config())) == []
    assert capsys.readouterr() == ("", "")


@pytest.mark.slow
def test_a_worker_that_dies_costs_no_other_job(tmp_path, scratch):
    die = f"import os\nprint(os.getpid(), file=open({str(tmp_path / 'pids')!r}, 'a'), flush=True)\n"
    die += "os.kill(os.getppid(), 9)\nwhile True: pass"
    once = f"import os\nif not os.path.exists({str(tmp_path / 'once')!r}):\n"
    once += f"    os.mkdir({str(tmp_path / 'once')!r})\n    exec({die!r})"
    jobs = [job(die), job(once), job("import absent\nabsent.go()"), job("1", files={"a": b"", "a/b": b""})]
    results = dict(execute_all(jobs, Config()))
    assert [type(results[i]) for i in range(4)] == [RuntimeError, Outcome, Outcome, RuntimeError]
    assert results[2].missing == ["absent"] and not list(scratch.iterdir())
    for pid in (tmp_path / "pids").read_text().split():
        with suppress(psutil.NoSuchProcess):
            until(lambda kernel=psutil.Process(int(pid)): not alive(kernel))  # noqa: B008


@pytest.mark.slow
def test_closing_ends_the_workers(tmp_path, scratch):
    before = set(psutil.Process().children(recursive=True))
    with closing(execute_all([job("1"), job(ENDLESS.format(flag=str(tmp_path / "on")))], Config())) as run:
        assert next(run)[0] == 0
        until((tmp_path / "on").exists)
        started = set(psutil.Process().children(recursive=True)) - before
    until(lambda: not any(map(alive, started)))
    assert started and not list(scratch.iterdir())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("send", "number", "moment"),
    [
        (os.killpg, signal.SIGINT, "scratch/mark-*"),
        (os.killpg, signal.SIGINT, "scratch/*/*/python/ipython"),
        (os.kill, signal.SIGINT, "looping"),
        (os.kill, signal.SIGKILL, "looping"),
    ],
)
def test_a_stopped_run_leaves_nothing(tmp_path, scratch, send, number, moment):
    command = [sys.executable, "-c", DRIVER, ENDLESS.format(flag=str(tmp_path / "looping"))]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], start_new_session=True, **pipes) as main:
        try:
            until(lambda: list(tmp_path.glob(moment)))
            started = psutil.Process(main.pid).children(recursive=True)
            if moment == "looping":
                started += running([until((tmp_path / "looping.pid").read_text)])
            send(main.pid, number)
            out, err = main.communicate(timeout=PATIENCE)
        finally:
            main.kill()
    assert out == ("stopped\n" if number == signal.SIGINT else "")
    assert all(line.startswith("Marking") for line in err.splitlines() if line.strip())
    until(lambda: not any(map(alive, started)))
    assert not list(scratch.iterdir())
