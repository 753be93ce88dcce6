"""`evcs list`: everything that can be chosen, and where it comes from."""

from collections.abc import Sequence
from dataclasses import MISSING, fields, is_dataclass

from evcs_core.registry import METHODS, Plugin, registry

from ..config.composition import PLUGIN_GROUPS, hydra_session
from ..config.own_study import choices
from ..lineage.software import installed_plugins
from ..terminal import table, tell


def list_choices(config_dirs: Sequence[str]) -> int:
    from hydra.core.global_hydra import GlobalHydra

    with hydra_session(config_dirs):
        groups = sorted(
            set(GlobalHydra.instance().config_loader().list_groups("")) - {"hydra", *PLUGIN_GROUPS}
        )
        rows = [[f"{group}=", ", ".join(choices(group))] for group in groups if choices(group)]
    print(table(["group", "choices"], rows, 2))
    for kind in METHODS:
        plugins = registry().of_kind(kind)
        rows = [[p.name, p.origin, f"{p.summary} {_options(p)}".strip()] for p in plugins]
        print("\n" + table([kind, "package", "what it is [options]"], rows, 3))
        names = [plugin.name for plugin in plugins]
        for name in sorted({name for name in names if names.count(name) > 1}):
            tell(
                "warning", f"The {kind} name '{name}' is registered twice, and cannot be used until one goes."
            )
    if packages := [[name, code.label] for name, code in installed_plugins().items()]:
        print("\n" + table(["package", "version and state of its code"], packages, 2))
    for failure in registry().failures:
        tell("warning", failure)
    return 0


def _options(plugin: Plugin) -> str:
    specs = fields(plugin.cls) if is_dataclass(plugin.cls) and plugin.kind != "reader" else ()
    shown = [s.name if s.default is MISSING or s.default is None else f"{s.name}={s.default}" for s in specs]
    return f"[{' '.join(shown)}]" if shown else ""
