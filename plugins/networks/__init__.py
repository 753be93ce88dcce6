"""The bundled feeders, and the choice of a file."""

from evcs_core import hookimpl
from evcs_core.inputs.network_file import NetworkFile

from .none import NoNetwork
from .published import Case28da, Case33bw, Case33mg, Case69, Case118zh, Case1197


@hookimpl
def evcs_networks() -> dict[str, type]:
    published = Case28da, Case33bw, Case33mg, Case69, Case118zh, Case1197
    return {"file": NetworkFile, "none": NoNetwork} | {case.table: case for case in published}
