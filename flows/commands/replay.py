"""`evcs replay`: a run made again from its record, without the cache, and compared with the first."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..services.home import evcs_home
from ..services.prefect_server import PrefectServer
from ..terminal import Progress, printable, tell
from .lineage import MISMATCH
from .run import whereabouts

if TYPE_CHECKING:
    from ..lineage.finding import FoundRun
    from ..lineage.record import InputFile, Record

_MOST_LINES = 12
_MOVED = "A replay needs the same inputs. Restore them, or say where one has moved, as in network.path=FILE."


def replay(words: Sequence[str]) -> int:
    # The server's process does its slow imports while we do ours.
    with PrefectServer(evcs_home()) as server:
        from ..lineage.finding import found_run
        from ..lineage.record import DamagedRecord
        from .words import one_run

        try:
            with found_run(one_run(words[:1], "replay"), server.home) as first:
                return _replay(first, words[1:], server)
        except DamagedRecord as error:
            tell("error", error)
            return MISMATCH


def _replay(first: "FoundRun", overrides: Sequence[str], server: PrefectServer) -> int:
    from ..config.settings import make_settings
    from ..lineage.recording import input_files
    from ..lineage.verification import check_inputs
    from ..run.ingest import read_inputs

    record = first.record
    config = _config(record, overrides)
    moved = {text.partition("=")[0].partition(".")[0] for text in overrides}
    moved |= {"network", "sites"} if "layout" in moved else set()
    checks = check_inputs(file for file in record.inputs if file.source not in moved)
    problems = [check.complaint for check in checks if check.status != "ok"]
    if not problems:
        settings = make_settings(config)
        inputs = read_inputs(settings, None)
        problems = _other_inputs(record.inputs, input_files(inputs))
    if problems:
        tell("error", "\n".join([*problems, _MOVED]))
        return MISMATCH

    from ..lineage.finding import in_folder
    from ..run.execution import execute

    tags = {"replay_of": record.run_id, "overrides": shlex.join(overrides)}
    _, folder = execute(settings, server, Progress(), tags, inputs)
    return _compare(first, in_folder(folder), folder)


def _config(record: "Record", overrides: Sequence[str]) -> dict[str, Any]:
    """No YAML file is read. Numbers do not depend on the runner, so a cluster that has gone is not needed."""
    import copy

    import yaml

    from evcs_core.errors import InputError

    from ..config.text_options import load_yaml

    config = copy.deepcopy(record.config) | {"cache": False, "output_dir": None}
    config |= {"runner": {"name": "local"}} if "runner" in config else {}
    for text in overrides:
        key, equals, value = text.partition("=")
        *groups, last = key.split(".")
        section: Any = config
        for group in groups:
            section = section.get(group) if isinstance(section, dict) else None
        if (
            not (equals and isinstance(section, dict))
            or isinstance(section.get(last, {}), dict)
            or key == "cache"
        ):
            remedy = (
                "A replay takes single options of the run's config.yaml, such as output_dir or network.path."
            )
            raise InputError("this cannot be set.", key, remedy)
        is_text = last in ("path", "plan", "output_dir") and not value.startswith("[")
        try:
            section[last] = value if is_text else load_yaml(value, key.split("."))
        except yaml.YAMLError:
            section[last] = value
    return config


def _other_inputs(recorded: Sequence["InputFile"], now: Sequence["InputFile"]) -> list[str]:
    """Files count by their content, wherever they lie. A folder may have gained one."""
    before, after = ({(file.source, file.sha256): file.path for file in files} for files in (recorded, now))
    new = [f"input {path} is not one that the run read." for key, path in after.items() if key not in before]
    return new or [f"input {path} is no longer read." for key, path in before.items() if key not in after]


def _compare(first: "FoundRun", second: "FoundRun", folder: Path) -> int:
    from ..lineage.differences import result_differences, software_differences, stage_differences

    stages, unchecked = stage_differences(first, second)
    results = result_differences(first.record, second.record)
    if stages or results:
        parts = [f"different: the replay of run {first.record.run_id} gives other numbers"]
        parts += [_listed("stages, from the earliest", stages), _listed("results", results)]
    else:
        compared = len(first.record.stages) - len(unchecked)
        parts = [
            f"identical: the plan, every metric and the arrays of {compared} stages equal run {first.record.run_id}'s"
        ]
    parts.append(_listed("software that has changed", software_differences(first.record, second.record)))
    print(
        printable("\n\n".join(filter(None, [*parts, whereabouts(folder, second.record.run_id)]))), flush=True
    )
    if unchecked:
        tell(
            "warning",
            f"Not compared, as the first run's files are missing or changed: {', '.join(unchecked)}.",
        )
    return MISMATCH if stages or results else 0


def _listed(title: str, lines: Sequence[str]) -> str:
    more = [f"… and {len(lines) - _MOST_LINES} more"] * (len(lines) > _MOST_LINES)
    return "\n  ".join([f"{title}:", *lines[:_MOST_LINES], *more]) if lines else ""
