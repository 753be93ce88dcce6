"""Bundled feeders."""

from evcs_core import hookimpl

from .published import Case28da, Case33bw, Case33mg, Case69, Case118zh, Case1197


@hookimpl
def evcs_networks() -> dict[str, type]:
    return {case.table: case for case in (Case28da, Case33bw, Case33mg, Case69, Case118zh, Case1197)}
