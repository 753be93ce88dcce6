"""Keeps passwords and tokens out of whatever is stored or shown."""

import os
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

HIDDEN = "***"

_WORDS = (
    r"(?:password|passwd|passphrase|secret|token|credentials?|(?:api|access|secret|private)_?key|auth_string)"
)
_SECRET_NAME = re.compile(rf"{_WORDS}$", re.IGNORECASE)
_USER_INFO = re.compile(r"(?<=://)(?!/)\S+(?=@)")
_ASSIGNED = re.compile(
    rf"""((?:{_WORDS}|(?<=[?&;])(?:key|pwd|sig|[\w-]*signature))=)('[^']*'|"[^"]*"|[^\s&;'"]+)""",
    re.IGNORECASE,
)
# A shorter value of a variable could as well be an ordinary word.
_SHORTEST = 8


def redacted(value: Any) -> Any:
    """A copy of a text, or of a nested config, with `HIDDEN` for each secret.

    Secrets are the user and password of an address, the values of keys such as `token`, and the values of
    such environment variables.
    """
    return _redacted(value, "", _known_secrets())


def _redacted(value: Any, key: str, secrets: list[str]) -> Any:
    if isinstance(value, Mapping):
        return {name: _redacted(item, str(name), secrets) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_redacted(item, key, secrets) for item in value]
    if not (isinstance(value, str) and value):
        return value
    if _SECRET_NAME.search(key):
        return HIDDEN
    text = _ASSIGNED.sub(rf"\1{HIDDEN}", _USER_INFO.sub(HIDDEN, value))
    for secret in secrets:
        text = text.replace(secret, HIDDEN)
    # A file must be found again by its path, whatever word is part of it.
    return value if text != value and os.path.exists(value) else text  # noqa: PTH110 (never raises)


def _known_secrets() -> list[str]:
    found = set()
    for name, value in os.environ.items():
        if _SECRET_NAME.search(name):
            found.add(value)
        elif user_info := _USER_INFO.search(value):
            password = user_info[0].partition(":")[2]
            found |= {password, unquote(password)}
    return sorted((secret for secret in found if len(secret) >= _SHORTEST), key=len, reverse=True)
