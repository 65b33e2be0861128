"""Each fault ends the real command with the right status, and leaves nothing behind."""

import contextlib
import os
import pty
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and /dev/full"),
    pytest.mark.parametrize("workers", [1, 2]),
]

EARLIER = "an earlier output\n"
NODES = 3000
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
STATED = [
    "<urn:A> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:B> .",
    *(f"<urn:n{i}> {TYPE} <urn:A> ." for i in range(NODES)),
]
CLOSURE = sorted([*STATED, *(f"<urn:n{i}> {TYPE} <urn:B> ." for i in range(NODES))])
RULES = {
    "endless.dl": "n(0).  n(Y) :- n(X), Y = X + 1, Y < 1000000000.  [X, <urn:is>, Y] :- n(Y), <urn:C>(X).",
    "huge.dl": "t(X, Y, Z) :- <urn:A>(X), <urn:A>(Y), <urn:A>(Z).  <urn:C>(X) :- t(X, Y, Z), t(Z, Y, X).",
}
ENDLESS = "--rules", "endless.dl", "-o", "out.nt"
PATIENCE = 60


class Run:
    """`owldl materialize` in a process group and a folder of its own."""

    def __init__(self, folder, workers):
        self.folder, self.workers, self.process = folder, workers, None
        for name, text in {"data.nt": "\n".join(STATED), "out.nt": EARLIER, **RULES}.items():
            (folder / name).write_text(text)
        (folder / "parts").mkdir()
        (folder / "parts" / "part-00000.nt").write_text(EARLIER)

    def start(self, *arguments, limit=None, **streams):
        self._before = sorted(self.folder.rglob("*"))
        command = [sys.executable, "-B", "-m", "owldl", "materialize", "data.nt", *arguments]
        self.process = subprocess.Popen(
            [*command, "--workers", str(self.workers)],
            cwd=self.folder,
            env=os.environ | {"TMPDIR": str(self.folder), "TERM": "xterm"},
            start_new_session=True,
            preexec_fn=lambda: _prepare(limit),
            **{"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
        )
        return self

    def members(self):
        """The live processes of the group, each with the CPU time that it has used."""
        found = {}
        for pid in filter(str.isdigit, os.listdir("/proc")):
            with contextlib.suppress(OSError, IndexError):
                fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
                if int(fields[2]) == self.process.pid and fields[0] != "Z":
                    found[int(pid)] = (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
        return found

    def busy_worker(self):
        def busy():
            assert self.process.poll() is None, self.process.stderr.read()
            members = self.members()
            if self.workers == 1:
                return members.get(self.process.pid, 0) > 0.7 and self.process.pid
            return next((pid for pid, used in members.items() if pid != self.process.pid and used > 0.2), 0)

        return _eventually(busy)

    def ends(self, status, complaint=None):
        """Returns standard output."""
        output, errors = self.process.communicate(timeout=PATIENCE)
        errors = (errors or b"").decode()
        assert self.process.returncode == status, errors
        assert "Traceback" not in errors
        if complaint:
            assert complaint in errors.partition("owldl: error: ")[2]
        elif status:
            assert all(line.startswith(("owldl: warning: ", " ")) for line in errors.splitlines()), errors
        _eventually(lambda: not self.members())
        assert sorted(self.folder.rglob("*")) == self._before
        assert {(self.folder / name).read_text() for name in ("out.nt", "parts/part-00000.nt")} == {EARLIER}
        return (output or b"").decode()


def _prepare(limit):
    for number in (signal.SIGINT, signal.SIGHUP):  # a test run in the background ignores them
        signal.signal(number, signal.SIG_DFL)
    if limit:
        resource.setrlimit(limit[0], (limit[1], limit[1]))


def _eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


@pytest.fixture
def run(tmp_path, workers):
    yield (run := Run(tmp_path, workers))
    if run.process and run.members():
        os.killpg(run.process.pid, signal.SIGKILL)
        run.process.wait()


def _needs_unnamed_files(folder):
    try:
        os.close(os.open(folder, os.O_TMPFILE | os.O_WRONLY))
    except OSError:
        pytest.skip("the file system has no unnamed files")


def test_a_killed_worker(run, workers):
    if workers == 1:
        _needs_unnamed_files(run.folder)
    os.kill(pid := run.start(*ENDLESS).busy_worker(), signal.SIGKILL)
    run.ends(*((-signal.SIGKILL,) if workers == 1 else (3, f"worker {pid} was killed by SIGKILL")))


def test_a_killed_parent(run):
    _needs_unnamed_files(run.folder)
    run.start("--rules", "endless.dl", "-o", "parts/", "--stats", "stats.json").busy_worker()
    run.process.kill()
    run.ends(-signal.SIGKILL)


@pytest.mark.parametrize(
    ("send", "number"), [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM), (os.killpg, signal.SIGHUP)]
)
def test_a_signal(run, send, number):
    run.start(*ENDLESS).busy_worker()
    send(run.process.pid, number)
    run.ends(128 + number)


def test_ctrl_c_on_a_terminal_clears_the_bar(run):
    ours, theirs = pty.openpty()
    with open(ours, "rb", buffering=0) as terminal:
        run.start(*ENDLESS, stderr=theirs)
        os.close(theirs)
        shown = b""
        while b"round" not in shown:
            shown += terminal.read(4096)
        os.killpg(run.process.pid, signal.SIGINT)
        with contextlib.suppress(OSError):
            while more := terminal.read(4096):
                shown += more
    run.ends(130)
    ending = shown.rpartition(b"facts")[2]
    assert b"\x1b[?25h" in ending and ending.endswith(b"\x1b[2K")  # the cursor is shown, the line erased


def test_a_full_device(run):
    run.start("-o", "/dev/full").ends(3, "No space left")
    with open("/dev/full", "wb") as full:
        run.start(stdout=full).ends(3, "No space left")
        run.start(stdout=full, stderr=full).ends(3)


@pytest.mark.parametrize("target", ["out.nt", "parts/", "new.ttl", "new.nt.gz"])
def test_a_file_that_cannot_grow(run, target):
    run.start("-o", target, limit=(resource.RLIMIT_FSIZE, 4096)).ends(3, "File too large")


@pytest.mark.parametrize("megabytes", [50, 700])
def test_exhausted_memory(run, megabytes):
    """While libraries are loaded, and while reasoning."""
    limit = resource.RLIMIT_AS, megabytes << 20
    run.start("--rules", "huge.dl", "-o", "out.nt", limit=limit).ends(3, "out of memory")


@pytest.mark.parametrize("arguments", [(), ("-o", "/dev/stdout", "--format", "ttl")])
def test_a_closed_pipe(run, arguments):
    reading, writing = os.pipe()
    run.start(*arguments, stdout=writing)
    os.close(writing)
    os.read(reading, 10)
    os.close(reading)
    run.ends(128 + signal.SIGPIPE)


def test_output_to_an_input(run):
    run.start("-o", "data.nt").ends(0)
    assert sorted((run.folder / "data.nt").read_text().splitlines()) == CLOSURE


def test_output_to_dev_stdout(run):
    assert sorted(run.start("-o", "/dev/stdout").ends(0).splitlines()) == CLOSURE


def test_output_to_a_named_pipe(run):
    os.mkfifo(fifo := run.folder / "fifo")
    run.start("-o", "fifo")
    read = subprocess.run(["cat", fifo], capture_output=True, text=True, timeout=PATIENCE, check=True)
    run.ends(0)
    assert sorted(read.stdout.splitlines()) == CLOSURE and fifo.is_fifo()
