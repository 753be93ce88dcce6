"""Finds the installed plugins. One that is broken is reported, and the others stay usable."""

import inspect
import re
import traceback
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from importlib.metadata import entry_points
from typing import Any

import pluggy

from . import hooks
from .errors import InputError, did_you_mean

METHODS = {"optimizer": "minimize", "network": "load", "reader": "read", "objective": "__call__"}
OWN_PACKAGE = "evcs-planner"
_SENSES = ("min", "max")


@dataclass(frozen=True)
class Plugin:
    kind: str
    name: str
    cls: type[Any]
    package: str
    version: str

    @property
    def origin(self) -> str:
        return f"{self.package} {self.version}"

    @property
    def summary(self) -> str:
        """The first line of the class's docstring; a dataclass without one gets its signature, which we skip."""
        first = inspect.cleandoc(self.cls.__doc__ or "").partition("\n")[0]
        return "" if first.startswith(f"{self.cls.__name__}(") else first


@dataclass(frozen=True)
class Registry:
    plugins: tuple[Plugin, ...]
    failures: tuple[str, ...]

    def of_kind(self, kind: str) -> list[Plugin]:
        return [plugin for plugin in self.plugins if plugin.kind == kind]

    def get(self, kind: str, name: str) -> Plugin:
        found = [plugin for plugin in self.of_kind(kind) if plugin.name == name]
        if not found:
            remedy = did_you_mean(name, (plugin.name for plugin in self.of_kind(kind)))
            raise InputError(f"unknown {kind} '{name}'.", "", "\n".join([remedy, *self.failures]))
        if len(found) > 1:
            packages = " and ".join(plugin.origin for plugin in found)
            raise InputError(
                f"the {kind} name '{name}' is registered twice, by {packages}.",
                "",
                "Rename or uninstall one.",
            )
        return found[0]

    def blame(self, error: BaseException) -> InputError | None:
        """If `error` arose in a method of another package's plugin, an error that names it and the line.

        The innermost plugin is the one: an optimizer is not at fault for the objective that it calls.
        """
        foreign = {plugin.cls: plugin for plugin in self.plugins if plugin.package != OWN_PACKAGE}
        frames = list(traceback.walk_tb(error.__traceback__))[::-1]
        plugin = next(filter(None, (foreign.get(type(f.f_locals.get("self"))) for f, _ in frames)), None)
        if plugin is None:
            return None
        package = plugin.cls.__module__.partition(".")[0]
        own = (at for at in frames if at[0].f_globals.get("__name__", "").partition(".")[0] == package)
        frame, line = next(own, frames[0])
        return InputError(
            f"it raised {type(error).__name__}: {error}",
            f"{plugin.kind} '{plugin.name}' of {plugin.origin}",
            f"See {frame.f_code.co_filename}, line {line}. HYDRA_FULL_ERROR=1 shows the traceback.",
        )


@cache
def registry() -> Registry:
    """Every plugin in the entry point group, loaded once for the process."""
    manager = pluggy.PluginManager(hooks.ENTRY_POINT_GROUP)
    manager.add_hookspecs(hooks)
    plugins: list[Plugin] = []
    failures: list[str] = []
    for entry in entry_points(group=hooks.ENTRY_POINT_GROUP):
        package, version = (entry.dist.name, entry.dist.version) if entry.dist else (entry.module, "")
        try:
            manager.register(module := entry.load(), f"{package}:{entry.name}")
            plugins += _offered(manager, module, package, version)
        except (Exception, SystemExit) as error:
            failures.append(
                f"Plugin '{entry.name}' of {package} {version} is broken: {type(error).__name__}: {error}"
            )
    return Registry(tuple(sorted(plugins, key=lambda plugin: plugin.name)), tuple(failures))


def _offered(manager: pluggy.PluginManager, module: object, package: str, version: str) -> list[Plugin]:
    others = manager.get_plugins() - {module}
    known = [f"evcs_{kind}s" for kind in METHODS]
    for caller in manager.get_hookcallers(module) or []:
        if caller.name not in known:
            raise TypeError(f"there is no hook '{caller.name}'. {did_you_mean(caller.name, known)}")
    offered = [
        Plugin(kind, name, cls, package, version)
        for kind, hook in zip(METHODS, known, strict=True)
        for answer in manager.subset_hook_caller(hook, others)()
        for name, cls in answer.items()
    ]
    if not offered and not manager.get_hookcallers(module):
        raise TypeError("it has no function marked @evcs_core.hookimpl.")
    for plugin in offered:
        if fault := _fault(plugin):
            raise TypeError(f"{plugin.kind} {plugin.name!r} {fault}.")
    return offered


def _fault(plugin: Plugin) -> str | None:
    """What would otherwise fail later, far from its cause, or hinder other plugins."""
    cls, method = plugin.cls, METHODS[plugin.kind]
    if not (isinstance(plugin.name, str) and re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_-]*", plugin.name)):
        return "needs a name of letters, digits, _ and -"
    if not (isinstance(cls, type) and any(method in vars(base) for base in cls.__mro__)):
        return f"must be a class with a method {method}"
    if is_dataclass(cls) and "name" in {spec.name for spec in fields(cls)}:
        return "has an option 'name', which the config reserves"
    if plugin.kind == "objective" and not (hasattr(cls, "unit") and getattr(cls, "sense", "") in _SENSES):
        return "needs the class attributes unit, and sense ('min' or 'max')"
    if plugin.kind == "reader" and not (hasattr(cls, "reads") and hasattr(cls, "recognises")):
        return "needs the class attribute reads and the method recognises"
    return None
