"""Makes a dataclass of a config section, refusing unknown keys and wrong types by their dotted names."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from evcs_core.errors import InputError, did_you_mean

T = TypeVar("T")

_STRICT = ConfigDict(
    extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, arbitrary_types_allowed=True
)


def build(cls: type[T], values: Any, section: str) -> T:
    if not isinstance(values, Mapping):
        raise InputError(
            f"{values!r} is not allowed.", section, f"Set its options, as in {section}.OPTION=VALUE."
        )
    if not is_dataclass(cls):
        for key in values:
            raise InputError("unknown key.", f"{section}.{key}", "This choice has no options.")
        return cls()
    try:
        built: T = _adapter(cls).validate_python([values])[0]
    except ValidationError as error:
        details = sorted(error.errors(), key=lambda detail: detail["type"] != "unexpected_keyword_argument")
        raise _explained(cls, details[0], section) from None
    return built


@cache
def _adapter(cls: type) -> TypeAdapter[Any]:
    """For a list, because pydantic applies a config only to the dataclasses inside a type."""
    return TypeAdapter(list[cls], config=_STRICT)  # type: ignore[valid-type]


def _explained(cls: type, detail: ErrorDetails, section: str) -> InputError:
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause
    keys, known = _walk(cls, detail["loc"][1:])
    prefix = "".join(f"{key}." for key in [section, *keys[:-1]] if key)
    option = prefix + keys[-1] if keys else section
    if detail["type"] == "unexpected_keyword_argument":
        guess = did_you_mean(keys[-1], known)
        return InputError("unknown key.", option, guess.replace("mean '", f"mean '{prefix}"))
    if detail["type"] == "missing":
        return InputError("no value is given.", option, f"Add {option}=VALUE.")
    if cause:
        return InputError(str(cause), option, "Correct the option.")
    message = (
        detail["msg"].replace("Input should be", "It must be").replace("a valid tuple", "a list, as [a,b]")
    )
    return InputError(f"{detail['input']!r} is not allowed.", option, message.partition(", unable")[0] + ".")


def _walk(kind: Any, location: Sequence[int | str]) -> tuple[list[str], list[str]]:
    """The config keys of an error's location, and the keys that are known beside the last."""
    keys: list[str] = []
    known: list[str] = []
    for step in map(str, location):
        if isinstance(kind, type) and is_dataclass(kind):
            known, kind = [spec.name for spec in fields(kind)], get_type_hints(kind).get(step)
        elif get_origin(kind) in (dict, Mapping):
            kind = get_args(kind)[1]
        else:
            break
        keys.append(step)
    return keys, known
