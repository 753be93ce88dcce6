"""What a caller can rely on in a function or a class, as plain values; and what a later version takes away."""

import inspect
from dataclasses import fields, is_dataclass

_REQUIRED = "required"
_VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def described(thing):
    if not isinstance(thing, type):
        return {"parameters": _parameters(thing) if inspect.isroutine(thing) else []}
    own = [base for base in thing.__mro__ if base.__module__.startswith("evcs_")]
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    names |= {spec.name for spec in fields(thing)} if is_dataclass(thing) else set()
    used = sorted(n for n in names if n in ("__call__", "__len__", "__getitem__") or not n.startswith("_"))
    methods = [name for name in used if _is_method(getattr(thing, name, None))]
    return {
        "parameters": _parameters(thing),
        "bases": [base.__name__ for base in thing.__mro__ if base.__module__ == "builtins"],
        "attributes": [name for name in used if name not in methods],
        "methods": {name: _parameters(getattr(thing, name)) for name in methods},
    }


def _is_method(member):
    """`inspect` takes a cached property for a method."""
    return inspect.isroutine(member) and callable(member)


def _parameters(function):
    """Each one's name, kind and default."""
    return [
        f"{p.name} {p.kind.name} {_REQUIRED if p.default is p.empty else repr(p.default)}"
        for p in inspect.signature(function).parameters.values()
    ]


def broken_promises(before, now):
    """What could stop a program that was written against `before`."""
    faults = list(_broken_calls(before["parameters"], now["parameters"]))
    for part in ("bases", "attributes", "methods"):
        faults += [f"{name} has gone" for name in before.get(part, ()) if name not in now.get(part, ())]
    for name, parameters in before.get("methods", {}).items():
        if name in now.get("methods", ()):
            faults += [f"{name}: {fault}" for fault in _broken_calls(parameters, now["methods"][name])]
    return faults


def _broken_calls(before, now):
    old, new = (
        {name: (at, kind, default) for at, (name, kind, default) in enumerate(p.split(" ", 2) for p in each)}
        for each in (before, now)
    )
    for name, (at, kind, default) in old.items():
        if name not in new:
            yield f"parameter {name} has gone"
            continue
        new_at, new_kind, new_default = new[name]
        if new_kind != kind and (new_kind != "POSITIONAL_OR_KEYWORD" or kind in _VARIADIC):
            yield f"parameter {name} is passed in another way"
        elif kind.startswith("POSITIONAL") and new_at != at:
            yield f"parameter {name} has moved"
        if default not in (_REQUIRED, new_default):
            yield f"parameter {name} has another default"
    for name, (_, kind, default) in new.items():
        if name not in old and default == _REQUIRED and kind not in _VARIADIC:
            yield f"parameter {name} is new and has no default"
