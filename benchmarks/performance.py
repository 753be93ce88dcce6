"""Runs the timed benchmarks, one after the other, and writes docs/performance.md. Use an idle machine.

python benchmarks/performance.py [NAME ...]
"""

import subprocess
import sys
from pathlib import Path

from measuring import machine
from pages import publish

BENCHMARKS = {
    "power_flow": [],
    "kernel": [],
    "scaling": [],
    "large_feeder": [],
    "nested": [],
    "do_it_yourself": [],
    "optimizers": ["--only", "peers"],
    "hosting": [],
    "start_up": ["--repeats", "3"],
    "footprint": [],
    "sweep": [],
    "workers": [],
    "ingest": ["--repeats", "3"],
}

if __name__ == "__main__":
    publish("performance.md", "machine", machine())
    for name in [Path(word).stem for word in sys.argv[1:]] or BENCHMARKS:
        command = [sys.executable, Path(__file__).with_name(f"{name}.py"), *BENCHMARKS[name]]
        text = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.strip()
        publish("performance.md", name, text)
