"""Python's garbage collector, tuned for a process that imports a great deal and then ends."""

import atexit
import gc


def collect_rarely() -> None:
    """Call first thing in a command. Library code should leave the collector to its host.

    The libraries create over a million objects that live to the end. By default Python searches them
    for cycles again and again during the imports, and several more times on exit.
    """
    gc.set_threshold(200_000, 50, 100)
    atexit.register(gc.freeze)
