"""Finds all the code of a plugin's package, without running any of it.

The installer's list of files is not enough: for an editable package it names only a link to the source. Nor is the
list of loaded modules, which lacks those that a function imports when it is called. So the source is read for its
imports, and they are followed.
"""

import ast
import json
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import Distribution, PackagePath, distributions, packages_distributions
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from evcs_core.hooks import ENTRY_POINT_GROUP
from evcs_core.registry import OWN_PACKAGE, registry

OWN_MODULES = ("evcs_core", "evcs_plugins", "evcs_flows", "evcs_conf")
_MODULE_FILES = (".py", ".so", ".pyd")
_IMPORTERS = ("import_module", "__import__", "resolve_name", "run_module")
_LOADERS = ("spec_from_file_location", "SourceFileLoader", "run_path", "exec", "addsitedir")


@dataclass
class Code:
    """What one package's results can depend on."""

    installed: Distribution | None
    roots: dict[str, Path] = field(default_factory=dict)
    """Its files and folders, by names that do not depend on where it is installed. The first holds its hooks."""
    files: dict[str, Path] = field(default_factory=dict)
    """Every file in those."""
    libraries: dict[str, str] = field(default_factory=dict)
    """The version of each installed library that it imports."""


def plugin_packages() -> list[str]:
    """Other than this product."""
    return sorted({plugin.package for plugin in registry().plugins} - {OWN_PACKAGE})


def is_copied(package: Distribution) -> bool:
    """Whether an installer has put its files in place, and not a link to their source."""
    return bool(package.read_text("RECORD")) and not origin_of(package).get("dir_info", {}).get("editable")


def origin_of(package: Distribution) -> dict[str, Any]:
    """Where it was installed from (PEP 610)."""
    return dict(json.loads(package.read_text("direct_url.json") or "{}"))


def copied_files(package: Distribution) -> list[PackagePath]:
    """Without its metadata, its scripts and its bytecode."""
    return [
        file
        for file in package.files or ()
        if file.parts[0] != ".." and not file.parts[0].endswith("-info") and "__pycache__" not in file.parts
    ]


@cache
def code_of(package: str) -> Code:
    installed = next(iter(distributions(name=package)), None)
    code, waiting, seen = Code(installed), _declared_modules(package, installed), set[str]()
    own, read = set(waiting), set[Path]()
    if installed and is_copied(installed):
        located = {str(file): Path(str(file.locate())) for file in copied_files(installed)}
        code.files |= {name: path for name, path in located.items() if path.is_file()}
    while waiting:
        if (module := waiting.pop(0)) not in seen:
            seen.add(module)
            _add_module(code, module, own=module in own)
        while not waiting and (unread := [(n, path) for n, path in code.files.items() if path not in read]):
            for name, path in unread:
                read.add(path)
                waiting += _follow(code, name, path) if path.suffix == ".py" else []
    return code


def _declared_modules(package: str, installed: Distribution | None) -> list[str]:
    modules = [plugin.cls.__module__ for plugin in registry().plugins if plugin.package == package]
    if installed:
        hooks = [entry.module for entry in installed.entry_points.select(group=ENTRY_POINT_GROUP)]
        modules = [*hooks, *modules, *(installed.read_text("top_level.txt") or "").split()]
    return [module.partition(".")[0] for module in modules]


def _add_module(code: Code, module: str, *, own: bool) -> None:
    if module in OWN_MODULES or (module in sys.stdlib_module_names and not own):
        return
    try:
        spec = find_spec(module)
    except (ImportError, ValueError):
        return
    if spec is None:
        return
    for place in map(Path, spec.submodule_search_locations or [str(spec.origin)] * spec.has_location):
        if not own and (libraries := _libraries(module, place.parent)):
            code.libraries |= libraries
        elif place.exists():
            _add(code, place.name, place)


def _libraries(module: str, folder: Path) -> dict[str, str]:
    """Those that an installer has copied to `folder`, and that provide the module."""

    def among(names: list[str]) -> dict[str, str]:
        found = (package for name in names for package in distributions(name=name, path=[str(folder)]))
        return {package.name: package.version for package in found if is_copied(package)}

    return among([module]) or among(_providers().get(module, []))


_providers = cache(packages_distributions)


def _add(code: Code, name: str, root: Path) -> None:
    code.roots.setdefault(name, root)
    inside = {f"{name}/{file.relative_to(root).as_posix()}": file for file in _files_in(root)}
    code.files |= inside if root.is_dir() else {name: root}


def _files_in(root: Path) -> Iterator[Path]:
    """Without hidden files, bytecode, virtual environments and results."""
    for folder, folders, files in os.walk(root):
        if {"pyvenv.cfg", "lineage.json", "sweep.csv", "mlflow.db"}.intersection(files) and folder != str(
            root
        ):
            folders.clear()
            continue
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__pycache__")))
        yield from filter(Path.is_file, (Path(folder, name) for name in sorted(files) if name[0] != "."))


def _follow(code: Code, name: str, path: Path) -> list[str]:
    """The modules that a file imports. The files beside it that it names are added at once."""
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = list(ast.walk(ast.parse(path.read_bytes())))
    except (SyntaxError, ValueError):
        return []
    modules = [module for node in nodes for module in _imported(node)]
    if None in modules:
        _add_whole_project(code)
    for node in nodes:
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and "/" not in name:
            with suppress(OSError, ValueError):
                if not Path(node.value).is_absolute() and (path.parent / node.value).is_file():
                    _add(code, node.value, path.parent / node.value)
    return [module.partition(".")[0] for module in modules if module]


def _imported(node: ast.AST) -> list[str | None]:
    """None stands for an import that only running the code could tell."""
    match node:
        case ast.Import(names):
            return [alias.name for alias in names]
        case ast.ImportFrom(module=str(module), level=0):
            return [module]
        case ast.Attribute(ast.Name("sys"), "path"):
            return [None]
        case ast.Call(ast.Name(called) | ast.Attribute(attr=called), arguments):
            if called in _IMPORTERS and arguments and isinstance(arguments[0], ast.Constant):
                return [str(arguments[0].value).partition(":")[0]]
            return [None] * (called in (*_IMPORTERS, *_LOADERS))
    return []


def _add_whole_project(code: Code) -> None:
    """Every module in the folder that the package is developed in. A copied package is whole already."""
    if not code.roots or (code.installed and is_copied(code.installed)):
        return
    url = origin_of(code.installed).get("url") if code.installed else None
    project = Path(url2pathname(urlsplit(url).path)) if url else next(iter(code.roots.values())).parent
    known = set(code.files.values())
    for file in _files_in(project):
        if file.suffix in _MODULE_FILES and file not in known:
            _add(code, f"./{file.relative_to(project).as_posix()}", file)
