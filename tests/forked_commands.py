"""Real `evcs` processes that can be held in a stage and killed, forked from one that has done the slow imports."""

import json
import multiprocessing
import os
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing import forkserver
from pathlib import Path
from tempfile import mkdtemp
from unittest import mock

import psutil

from evcs_flows.services.home import library_settings

LIMIT_S = 600
_FORKS = multiprocessing.get_context("forkserver")


def plain_environment():
    return {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("MLFLOW", "PREFECT", "EVCS"))
    }


def start_forkserver(folder):
    """Prefect and MLflow read their settings when imported."""
    folder.mkdir(exist_ok=True)
    with mock.patch.dict(os.environ, plain_environment(), clear=True):
        os.environ.update(library_settings(folder), NUMBA_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
        os.environ["PYTHONPATH"] = str(Path(__file__).with_name("preload"))
        _FORKS.set_forkserver_preload(["warmed_up"])
        forkserver.ensure_running()


def wait_until(condition):
    deadline = time.monotonic() + LIMIT_S
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def is_gone(process):
    """An orphan stays a zombie where nothing reaps it, as in a container."""
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@dataclass
class Command:
    process: multiprocessing.Process
    notes: Path

    def read(self, name):
        return (self.notes / name).read_text() if (self.notes / name).exists() else ""

    out = property(lambda self: self.read("out"))
    err = property(lambda self: self.read("err"))

    def held(self):
        """Waits until the command has written half of the file of the stage that it was to be held in."""
        wait_until(lambda: (self.notes / "held").exists() or not self.process.is_alive())
        assert self.process.is_alive(), self.err
        return self

    def release(self):
        (self.notes / "go").touch()

    @property
    def status(self):
        self.process.join(LIMIT_S)
        return self.process.exitcode

    def done(self):
        assert self.status == 0, self.err
        return self

    def kill(self):
        self.process.kill()
        self.process.join()


@contextmanager
def launcher(folder, **shared):
    """A function that starts `evcs WORDS` in `folder`. Whatever still runs at the end is killed."""
    started = []

    def launch(*words, hold=None, function=None, **variables):
        notes = Path(mkdtemp(prefix=".command-", dir=folder))
        arguments = notes, {name: str(value) for name, value in (shared | variables).items()}, hold
        process = _FORKS.Process(target=_child, args=(*arguments, function, [str(word) for word in words]))
        process.start()
        started.append(Command(process, notes))
        return started[-1]

    try:
        yield launch
    finally:
        for command in started:
            command.kill()


def _child(notes, variables, hold, function, words):
    from evcs_core.registry import registry
    from evcs_flows.cli import main
    from evcs_flows.services.prefect_server import flush_client
    from evcs_flows.store import netcdf

    os.chdir(notes.parent)
    os.environ.update(variables)
    if "PYTHONPATH" in variables:
        sys.path[:0] = variables["PYTHONPATH"].split(os.pathsep)
        registry.cache_clear()
    for descriptor, name in ((1, "out"), (2, "err")):
        os.dup2(os.open(notes / name, os.O_WRONLY | os.O_CREAT), descriptor)
    write = netcdf.write

    def write_slowly(dataset, path):
        if path.stem == hold:
            path.write_bytes(b"\x89HDF half a file")
            (notes / "held").touch()
            wait_until((notes / "go").exists)
        write(dataset, path)

    netcdf.write = write_slowly
    status = (function or main)(words)
    flush_client()  # A fork runs no exit handlers.
    sys.exit(status)


def prefect_server(words):
    from evcs_flows.services.prefect_server import PrefectServer

    with PrefectServer(Path(words[0])) as server:
        server.wait()
        print(os.environ["PREFECT_API_URL"], flush=True)
        time.sleep(10 * LIMIT_S)


def mlflow_server(words):
    from evcs_flows.services.interfaces import address_of, listen, mlflow_app, serve

    home, listener = Path(words[0]), listen("port", int(words[1]), 0)
    serve([(mlflow_app(home), listener)], lambda: print(address_of(listener), flush=True))


def watched(words):
    """Runs `evcs`, and prints the hosts that it turned to and the modules that unpickled anything."""
    import pickle

    from evcs_flows.cli import main

    hosts, unpicklers = set(), set()

    def note(event, arguments):
        if event in ("socket.connect", "socket.bind", "socket.sendto") and isinstance(arguments[1], tuple):
            hosts.add(arguments[1][0])
        elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
            hosts.add(os.fsdecode(arguments[0]))
        elif event == "pickle.find_class":
            unpicklers.add(sys._getframe(1).f_globals["__name__"])

    sys.addaudithook(note)
    pickle.loads(pickle.dumps(Path()))  # Shows that the hook sees what it is to see.
    status = main(words)
    print(json.dumps({"hosts": sorted(hosts), "unpicklers": sorted(unpicklers)}))
    return status


def signalled_between_jobs(words):
    """Runs a sweep. The signal comes when the store has made the second job's run, and has not yet said so."""
    from mlflow import MlflowClient

    from evcs_flows.cli import main

    create = MlflowClient.create_run

    def create_and_signal(self, experiment_id, start_time, tags, name):
        run = create(self, experiment_id, start_time, tags, name)
        if name.startswith("#1"):
            os.kill(os.getpid(), int(words[0]))
            time.sleep(0.2)
        return run

    MlflowClient.create_run = create_and_signal
    return main(words[1:])


def on_a_small_disk(words):
    """Runs `evcs` with a file system of its own on the folder `disk`: the first word is its mount options."""
    import ctypes

    from evcs_flows.cli import main

    libc, user, group = ctypes.CDLL(None), os.getuid(), os.getgid()
    new_user, new_mounts, read_only = 0x10000000, 0x20000, 1
    if not hasattr(libc, "unshare") or libc.unshare(new_user | new_mounts):
        return NO_MOUNTS
    try:
        for name, text in (("setgroups", "deny"), ("uid_map", f"0 {user} 1"), ("gid_map", f"0 {group} 1")):
            Path("/proc/self", name).write_text(text)
    except OSError:
        return NO_MOUNTS
    flags, options = (read_only, b"") if words[0] == "ro" else (0, words[0].encode())
    if libc.mount(b"tmpfs", b"disk", b"tmpfs", flags, options):
        return NO_MOUNTS
    status = main(words[1:])
    print(json.dumps([path.name for path in Path("disk").iterdir()]))
    return status


NO_MOUNTS = 77
