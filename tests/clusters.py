"""Real Dask processes on loopback, set up as docs/cluster.md says, and tasks for them."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import certsolve

ROOT = Path(certsolve.__file__).parents[1]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def until(condition):
    """The first true value. The limit is there only so that a broken test ends."""
    for _ in range(6000):
        if value := condition():
            return value
        time.sleep(0.05)
    raise AssertionError("it never happened")


def without(folder, *packages):
    """A folder for PYTHONPATH that makes these packages fail to import."""
    folder.mkdir()
    for name in packages:
        (folder / f"{name}.py").write_text(f"raise ModuleNotFoundError(\"No module named '{name}'\")")
    return folder


def patched(folder, old, new):
    """A folder for PYTHONPATH with a copy of the code, in which a text of the front page is replaced."""
    for name in ("certsolve", "checker"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    page = folder / "certsolve" / "__init__.py"
    page.write_text(page.read_text().replace(old, new))
    return folder


class Dask:
    """A scheduler, which never has certsolve. As a context, it ends every process that it has started."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self._file = folder / "scheduler.json"

    def __enter__(self):
        options = ["--port", "0", "--scheduler-file", self._file, *LOOPBACK]
        bare = without(self.folder / "bare", "certsolve", "checker")
        self.scheduler = self.python("-m", "dask", "scheduler", *options, first=bare)
        return self

    def __exit__(self, *_):
        for process in self.processes:
            self.kill(process)

    @property
    def address(self):
        until(lambda: self._file.exists() and self._file.read_text().endswith("}"))
        return json.loads(self._file.read_text())["address"]

    def python(self, *arguments, first=None):
        paths = [first, ROOT, ROOT / "tests"]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(str(path) for path in paths if path)}
        with (self.folder / f"{len(self.processes)}.log").open("w") as log:
            process = subprocess.Popen(
                [sys.executable, *map(str, arguments)],
                stdout=log,
                stderr=log,
                cwd=self.folder,
                env=environment,
                start_new_session=True,
            )
        self.processes.append(process)
        return process

    def start_worker(self, first=None, nanny=False):
        options = ["--nthreads", "1", "--local-directory", self.folder, "--scheduler-file", self._file]
        options += ["--nanny" if nanny else "--no-nanny", *LOOPBACK]
        return self.python("-m", "dask", "worker", *options, first=first)

    def kill(self, process):
        if process.returncode is None:
            with suppress(ProcessLookupError, AttributeError):  # Windows has no groups.
                os.killpg(process.pid, signal.SIGKILL)
            process.kill()
            process.wait()

    def ask(self, question):
        from distributed import Client

        with Client(self.address, set_as_default=False, timeout=120) as client:
            return question(client)

    def workers(self, count):
        """Their addresses, once there are so many."""
        return self.ask(lambda client: until(lambda: len(found := client.nthreads()) == count and [*found]))


class Counted:
    """A value that counts how often this process has unpickled one like it, and how many are alive."""

    loaded = alive = 0

    def __init__(self, data):
        self.data = data

    def __setstate__(self, state):
        vars(self).update(state, is_copy=True)
        Counted.loaded += 1
        Counted.alive += 1

    def __del__(self):
        Counted.alive -= "is_copy" in vars(self)


def look(value, index):
    return os.getpid(), Counted.loaded, int(value.data[index])


def alive():
    return Counted.alive


def kill_worker_once(path):
    """A batch whose first run kills the Dask worker that it runs under."""
    with suppress(FileExistsError):
        Path(path).touch(exist_ok=False)
        os.kill(os.getppid(), signal.SIGKILL)
        os._exit(0)
    return Path(path).name


def spin(path):
    """A batch of a hostile file. It says which process it holds up."""
    Path(f"{path}.part").write_text(str(os.getpid()))
    Path(f"{path}.part").rename(path)
    while True:
        time.sleep(0.1)
