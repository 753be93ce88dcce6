"""Clocks, the memory of a whole command, and how a spread is written."""

import os
import platform
import re
import subprocess
import sysconfig
import time
from contextlib import suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryFile
from typing import NamedTuple

import psutil

EVCS = Path(sysconfig.get_path("scripts")) / "evcs"


class Cost(NamedTuple):
    seconds: float
    peak_mb: float


def timed(run):
    """Seconds, and the result."""
    started = time.perf_counter()
    result = run()
    return time.perf_counter() - started, result


def command_cost(command, folder, variables):
    """From start to exit, with no settings of the user's. Memory is resident, summed over the process tree."""
    ignored = ("EVCS_", "MLFLOW_", "PREFECT_", "PYTHONDONTWRITEBYTECODE")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(ignored)}
    with TemporaryFile("w+") as output:
        started, peak = time.perf_counter(), 0
        process = subprocess.Popen(
            command, cwd=folder, env=environment | variables, stdout=output, stderr=output
        )
        while process.returncode is None:
            with suppress(psutil.Error):
                tree = (top := psutil.Process(process.pid), *top.children(recursive=True))
                peak = max(peak, sum(each.memory_info().rss for each in tree))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.2)
        cost = Cost(time.perf_counter() - started, peak / 1e6)
        if process.returncode:
            output.seek(0)
            raise SystemExit(f"{command} ended with status {process.returncode}:\n{output.read()}")
    return cost


def run_cost(home, overrides):
    """Of `evcs` with the stage cache off. The first run on a home also creates its stores."""
    return command_cost([EVCS, *overrides.split(), "cache=false"], home, {"EVCS_HOME": str(home)})


def spread(values, digits=2):
    """The median, with the least and the greatest."""
    return "{:,.{n}f} ({:,.{n}f} to {:,.{n}f})".format(median(values), min(values), max(values), n=digits)


def machine():
    about = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    name, cache = (re.search(rf"{key}\s*: (.*)", about) for key in ("model name", "cache size"))
    vectors = next((text for flag, text in (("avx512f", "AVX-512"), ("avx2", "AVX2")) if flag in about), None)
    parts = [
        f"{psutil.cpu_count()} cores of {name[1] if name else platform.machine()}",
        vectors,
        cache and f"{cache[1]} of cache",
        f"{psutil.virtual_memory().total / 1e9:.0f} GB",
        platform.system(),
        f"Python {platform.python_version()}",
    ]
    return ", ".join(filter(None, parts)) + "."
