"""The `evcs` command. It imports nothing slow until it knows what to do."""

import argparse
import gc
import signal
import sys
from collections.abc import Sequence
from pkgutil import resolve_name

__all__ = ["main"]

BAD_INPUT = 2
COMMANDS = (
    "hosting",
    "init",
    "export",
    "report",
    "lineage",
    "replay",
    "upload",
    "ui",
    "cache",
    "evaluate",
    "check",
    "compare",
    "list",
)
_DESCRIPTION = """\
Decides where EV charging stations, solar generators and capacitors go on a distribution feeder.

commands:
  evcs [OVERRIDES]                     plan; with no arguments, study=pal2023 case=7
  evcs -m [OVERRIDES]                  sweep: a job for each combination, as in seed=1,2,3
  evcs compare DIR [DIR ...]           statistics, tests and figures of a sweep's jobs
  evcs evaluate plan=FILE [OVERRIDES]  score a given plan.csv
  evcs check [--json] [OVERRIDES]      read the inputs and say what was understood
  evcs init DIR                        write a small study of your own, to start from
  evcs export RUN_FOLDER FILE [hour=N] the planned feeder for pandapower (.json) or MATPOWER (.m, .mat)
  evcs hosting [OVERRIDES]             the extra load, or PV, that each bus can take
  evcs report RUN [figures=svg,png]    write a run's report again, and its figures as files
  evcs lineage [--json] RUN            trace a result to its raw files, and verify every checksum
  evcs replay RUN                      run it again from its record, and compare the numbers
  evcs upload [RUN ...]                send MLflow the records that it missed
  evcs ui                              serve MLflow's and Prefect's interfaces on this machine
  evcs cache [prune | clear]           show or shrink the cache of stages
  evcs list                            show the studies, networks, optimizers and other choices

common overrides (Hydra's syntax; --cfg shows them all):
  study=NAME|FILE  case=N  network=NAME | network=file network.path=FILE
  stations.count=N  dg.count=N  fleet.penetration=1.5
  uncertainty=mean|pem|pem_correlated|monte_carlo|history
  optimizer=NAME  budget=N  seed=N
  limits.v_min=0.95  limits.risk=0.05  limits.enforce=false
  output_dir=DIR  cache=false"""
_EPILOG = """\
examples:
  evcs case=6 optimizer=hho
  evcs study=stations_and_pv network=file network.path=feeder.m stations.count=5
  evcs -m study=dg_siting optimizer=de,hho 'seed=range(30)' output_dir=trial
  evcs compare trial

exit status: 0 done, 1 a sweep's job failed or a record does not match, 2 bad input, 3 no plan meets the limits.
Results, the cache and the MLflow and Prefect stores go to EVCS_HOME (default ./outputs)."""


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        "evcs",
        usage="evcs [COMMAND] [OPTIONS] [KEY=VALUE ...]",
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("words", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep over lists and ranges")
    parser.add_argument(
        "--json", action="store_true", help="with check, lineage or cache: print one JSON object"
    )
    parser.add_argument("--cfg", action="store_true", help="print the complete config, and stop")
    parser.add_argument(
        "-cd",
        "--config-dir",
        action="append",
        default=[],
        metavar="DIR",
        help="also look for studies in DIR/study",
    )
    parser.add_argument("--version", action="store_true", help="print the version, and stop")
    options = parser.parse_intermixed_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure", lambda **_: None)(errors="replace")  # a console that is not UTF-8

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # The libraries make millions of objects that live to the end; searching them for garbage takes a second.
    gc.set_threshold(200_000, 20, 100)
    try:
        return _dispatch(options)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        return 141
    except (Exception, SystemExit) as error:
        return _refuse(error)
    finally:
        gc.freeze()


def _dispatch(options: argparse.Namespace) -> int:
    words: list[str] = options.words
    command = words.pop(0) if words and "=" not in words[0] and not words[0].startswith("~") else ""
    if command and command not in COMMANDS:
        from evcs_core.errors import look_up

        look_up(dict.fromkeys(COMMANDS), command, "command")
    if options.version:
        from importlib.metadata import version

        print(f"evcs-planner {version('evcs-planner')}")
        return 0
    if options.multirun and (options.cfg or command not in ("", "evaluate")):
        from evcs_core.errors import InputError

        what = "--cfg" if options.cfg else f"evcs {command}"
        raise InputError("only plans and evaluations can be swept.", what, "Leave -m out.")
    if options.cfg:
        import yaml

        from .config.composition import compose_config
        from .config.settings import make_settings

        print(
            yaml.safe_dump(make_settings(compose_config(words, options.config_dir)).config, sort_keys=False)
        )
        return 0
    if command == "list":
        from .commands.listing import list_choices

        return list_choices(options.config_dir)
    if command == "check":
        from .commands.check import check

        return check(words, options.config_dir, as_json=options.json)
    if command in ("lineage", "cache"):
        return int(resolve_name(f"{__package__}.commands.{command}:{command}")(words, as_json=options.json))
    if command in ("init", "export", "report", "replay", "upload", "ui"):
        return int(resolve_name(f"{__package__}.commands.{command}:{command}")(words))
    if command == "hosting":
        from .commands.hosting import hosting

        return hosting(words, options.config_dir)
    if command == "compare":
        from .commands.compare import compare

        return compare(words)
    if options.multirun:
        from .commands.sweep import sweep

        return sweep(words, options.config_dir, evaluate=command == "evaluate")
    from .commands.run import run

    return run(words, options.config_dir, evaluate=command == "evaluate")


def _refuse(error: BaseException) -> int:
    from .failures import explained
    from .terminal import tell

    if (refusal := explained(error)) is None:
        raise error
    tell("error", refusal)
    return BAD_INPUT
