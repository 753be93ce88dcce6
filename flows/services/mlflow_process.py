"""An MLflow client in a child process, for long sweeps.

Writing to a database through MLflow is a third of a small job's time, and in a thread it would hold the interpreter
lock. The child answers calls on its standard input, and ends when that closes, however its parent went.
"""

import os
import pickle
import subprocess
import sys
import threading
import weakref
from contextlib import suppress
from functools import partial
from typing import Any


class ClientElsewhere:
    """Has the methods of `client`, which makes a call itself while the child is not ready, or if it fails there."""

    def __init__(self, client: Any) -> None:
        self._client, self._turn, self.ready = client, threading.Lock(), threading.Event()
        self.child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is for the parent, which still has to record it.
        )
        weakref.finalize(self, _end, self.child)
        threading.Thread(target=self._greet, daemon=True).start()

    def __getattr__(self, method: str) -> Any:
        return partial(self._call, method)

    def _greet(self) -> None:
        if self._ask(self._client.tracking_uri):
            self.ready.set()

    def _call(self, method: str, *arguments: Any, **options: Any) -> Any:
        answer = self._ask((method, arguments, options)) if self.ready.is_set() else []
        return answer[0] if answer else getattr(self._client, method)(*arguments, **options)

    def _ask(self, question: Any) -> list[Any]:
        assert self.child.stdin and self.child.stdout
        with self._turn, suppress(OSError, EOFError, ValueError, pickle.PickleError):
            self.child.stdin.write(pickle.dumps(question))
            self.child.stdin.flush()
            return list(pickle.load(self.child.stdout))
        return []


def _end(child: "subprocess.Popen[bytes]") -> None:
    child.kill()
    child.wait()


def main() -> None:
    # Keep the line to the parent clear of whatever a library prints.
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        from mlflow import MlflowClient

        client, answer = MlflowClient(pickle.load(sys.stdin.buffer)), [None]
        while True:
            answers.write(pickle.dumps(answer))
            answers.flush()
            method, arguments, options = pickle.load(sys.stdin.buffer)
            answer = []
            with suppress(Exception):  # The parent repeats the call, and so meets the error itself.
                answer = [getattr(client, method)(*arguments, **options)]


if __name__ == "__main__":
    with suppress(EOFError, BrokenPipeError):
        main()
