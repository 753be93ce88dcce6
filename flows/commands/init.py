"""`evcs init`: a small study of the user's own, which runs as it is."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from evcs_core.errors import InputError, listing

from ..terminal import printable

_STARTER = Path(__file__).with_name("starter")


def init(words: Sequence[str]) -> int:
    if len(words) != 1:
        raise InputError(f"{len(words) or 'no'} folders are named.", "evcs init", "Write evcs init DIR.")
    folder = Path(words[0]).expanduser()
    files = sorted(file.relative_to(_STARTER) for file in _STARTER.rglob("*.*"))
    if taken := [file for file in files if (folder / file).exists()]:
        raise InputError(
            f"this folder already holds {listing(taken)}.", str(folder), "Choose another folder."
        )
    try:
        for file in files:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_bytes((_STARTER / file).read_bytes())
    except OSError as error:
        raise InputError(
            f"cannot be written: {error.strerror}.", str(folder), "Choose another folder."
        ) from error
    study = shlex.quote(f"study={folder / 'study.yaml'}")
    lines = [f"wrote {folder / file}" for file in files]
    lines += ["", "Put your own figures into them. Then:", f"  evcs check {study}", f"  evcs {study}"]
    print(printable("\n".join(lines)))
    return 0
