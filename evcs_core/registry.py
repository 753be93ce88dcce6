"""Finds the installed plugins. One that is broken is reported, and the others stay usable."""

import inspect
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from importlib.metadata import entry_points
from typing import Any, cast

import pluggy

from . import hooks
from .errors import InputError, did_you_mean

METHODS = {"optimizer": "minimize", "network": "load", "reader": "read", "objective": "__call__"}


@dataclass(frozen=True)
class Plugin:
    kind: str
    name: str
    cls: type[Any]
    package: str
    version: str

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
            packages = " and ".join(f"{plugin.package} {plugin.version}" for plugin in found)
            raise InputError(
                f"the {kind} name '{name}' is registered twice, by {packages}.",
                "",
                "Rename or uninstall one.",
            )
        return found[0]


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
    for plugin in offered:
        method = METHODS[plugin.kind]
        if not (isinstance(plugin.cls, type) and any(method in vars(base) for base in plugin.cls.__mro__)):
            raise TypeError(f"{plugin.kind} '{plugin.name}' must be a class with a method {method}.")
        if is_dataclass(plugin.cls) and "name" in {spec.name for spec in fields(cast(Any, plugin.cls))}:
            raise TypeError(f"{plugin.kind} '{plugin.name}' has an option 'name', which the config reserves.")
    return offered
