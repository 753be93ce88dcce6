"""Ids, names and paths keep their text, although Hydra and YAML would take 1.10, 007 or `no` for something else.

The dataclasses say which options hold text.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from functools import cache
from pkgutil import resolve_name
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

import yaml
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException
from omegaconf._utils import get_yaml_loader

from evcs_core.registry import registry

from ..runner.choices import RUNNERS

Keys = tuple[str, ...]

_WHOLE = re.compile(r"0|-?[1-9][0-9]*")
_QUOTED = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\"""")
_CALL = re.compile(r"(choice|range|interval|glob|sort|shuffle|tag|int|float|str|bool)\s*\((.*)\)")
_SIGN = r"[ \t()\[\]{}:=,]"
_WINDOWS_PATH = re.compile(rf"\\(?!{_SIGN})")
_FOLDERS = ("output_dir", "dir")  # of which 0 would count as none
_hints = cache(get_type_hints)
_TEXT_TAG, _NULL_TAG = "tag:yaml.org,2002:str", "tag:yaml.org,2002:null"


def with_quotes(key: str, value: str) -> str:
    """An override's value, with quotes round each id, name or path that Hydra would change or refuse."""
    return _items(value, tuple(key.lstrip("+~").partition("@")[0].split(".")), may_be_null=True)


def quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def load_yaml(text: str, at: Sequence[str] = ()) -> Any:
    """As OmegaConf reads it, but for the options that hold text. `at` is the key that the document sets."""
    loader = get_yaml_loader()(text)
    try:
        if (root := loader.get_single_node()) is None:
            return None
        scalars = list(_scalars(root, tuple(at), set()))
        # A value in a row of `cases` is text if an option that holds text takes it over.
        taken = {
            tuple(name.split("."))
            for keys, node, _ in scalars
            for name in re.findall(r"\$\{this_case\.([\w.]+)\}", node.value)
            if str in _kinds(keys)
        }
        for keys, node, listed in scalars:
            kinds = {int, str} if keys[:1] == ("cases",) and keys[2:] in taken else _kinds(keys)
            stays = (int in kinds and _WHOLE.fullmatch(node.value)) or (node.tag == _NULL_TAG and not listed)
            if str in kinds and not stays:
                node.tag = _TEXT_TAG
        return loader.construct_document(root)
    finally:
        loader.dispose()


def _scalars(
    node: Any, keys: Keys, seen: set[tuple[int, Keys]], listed: bool = False
) -> Iterator[tuple[Keys, Any, bool]]:
    """Each value with its option, and whether it is in a list. Keys are names, and become text on the way."""
    if (id(node), keys) in seen:  # aliases may repeat a node without end
        return
    seen.add((id(node), keys))
    if isinstance(node, yaml.ScalarNode):
        yield keys, node, listed
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _scalars(item, keys, seen, listed=True)
    else:
        for key, value in node.value:
            merged = key.value == "<<"
            if isinstance(key, yaml.ScalarNode) and not merged and not _WHOLE.fullmatch(key.value):
                key.tag = _TEXT_TAG
            yield from _scalars(value, keys if merged else (*keys, str(key.value)), seen)


def _items(text: str, keys: Keys, *, may_be_null: bool) -> str:
    return ",".join(_item(item, keys, may_be_null=may_be_null) for item in _split(text))


def _item(typed: str, keys: Keys, *, may_be_null: bool) -> str:
    text = typed.strip()
    if not text or _QUOTED.fullmatch(text) or (may_be_null and text.lower() == "null"):
        return typed
    if call := _CALL.fullmatch(text):
        return f"choice({_items(call[2], keys, may_be_null=True)})" if call[1] == "choice" else typed
    if text[0] + text[-1] == "[]":
        return f"[{_items(text[1:-1], keys, may_be_null=False)}]"
    if text[0] + text[-1] == "{}":
        pairs = (pair.partition(":") for pair in _split(text[1:-1]))
        entries = (
            name + colon + _item(value, (*keys, name.strip()), may_be_null=True)
            for name, colon, value in pairs
        )
        return "{" + ",".join(entries) + "}"
    if str not in _kinds(keys) or text[0] in "['\"" or (_WHOLE.fullmatch(text) and keys[-1] not in _FOLDERS):
        return typed
    if "\\" in text:
        # A backslash before a sign is Hydra's escape, except in what other backslashes show to be a path.
        return quoted(text if _WINDOWS_PATH.search(text) else re.sub(rf"\\({_SIGN})", r"\1", text))
    try:
        read = OverridesParser.create().parse_override(f"key={text}").value()
    except HydraException:
        return quoted(text)
    return typed if read == text else quoted(text)


def _split(text: str) -> list[str]:
    """At the commas outside brackets and quotes."""
    items, start, depth, at, escapes = [], 0, 0, 0, not _WINDOWS_PATH.search(text)
    while at < len(text):
        if (found := _QUOTED.match(text, at)) and text[:at].rstrip()[-1:] in ("", ",", "[", "(", ":"):
            at = found.end()
            continue
        depth += (text[at] in "([{") - (text[at] in ")]}")
        if text[at] == "," and depth == 0:
            items.append(text[start:at])
            start = at + 1
        at += 2 if escapes and text[at] == "\\" else 1
    return [*items, text[start:]]


def _kinds(keys: Keys) -> frozenset[Any]:
    """The types that an option, or an item of its list, has in any choice of its group."""
    # Both import this module.
    from .composition import PLUGIN_GROUPS
    from .settings import CHOICES, SECTIONS, Options

    group, rest = "".join(keys[:1]), keys[1:]
    if group == "defaults" or keys == ("hydra", "sweep", "dir") or keys[:3] == ("hydra", "sweeper", "params"):
        return frozenset({str})
    if rest in ((), ("name",), ("model",)) and group in (*CHOICES, *PLUGIN_GROUPS):
        return frozenset({str})
    roots: list[Any]
    if group in CHOICES:
        roots = [resolve_name(f"evcs_core.{where}") for where in CHOICES[group][1].values() if where]
    elif group in PLUGIN_GROUPS:
        roots = [plugin.cls for plugin in registry().of_kind(group)]
    elif group == "objectives":
        roots, rest = (
            [each.cls for each in registry().of_kind("objective") if each.name in rest[:1]],
            rest[1:],
        )
    elif group == "runner":
        roots = list(RUNNERS.values())
    else:
        roots, rest = ([SECTIONS[group]], rest) if group in SECTIONS else ([Options], keys)
    kinds = frozenset(kind for root in roots for kind in _leaves(root, rest))
    # Where one choice has a text and another a number under the same name, the number is the safer.
    return frozenset() if kinds & {float, bool} else kinds


def _leaves(kind: Any, keys: Keys) -> Iterator[Any]:
    origin = get_origin(kind)
    if origin in (Union, UnionType, tuple, list, Sequence):
        for member in get_args(kind):
            yield from _leaves(member, keys)
    elif not keys:
        yield kind
    elif origin in (dict, Mapping):
        yield from _leaves(get_args(kind)[1], keys[1:])
    elif isinstance(kind, type) and is_dataclass(kind):
        try:
            hints = _hints(kind)
        except NameError:  # a plugin's annotation that only a type checker can follow
            return
        if keys[0] in hints:
            yield from _leaves(hints[keys[0]], keys[1:])
