"""A log's headers in German, French, Spanish, Italian, Portuguese and Dutch.

A header is a run of known words in any order, without accents or spaces: "Date de début", "Ladebeginn",
"Fecha y hora de inicio" and "Starttijd" are all starts.
"""

from collections.abc import Callable
from functools import lru_cache

_WORDS = {
    "joining": "de du des der del della di da do d la le l et und y e en van s",
    "stay": "session sitzung sesion sessione sessao sessie transaction transaktion transaccion transazione "
    "transacao transactie vorgang ladevorgang laadsessie total totale gesamt totaal local locale",
    "charge": "charge recharge chargement lade ladung carga recarga carica ricarica carregamento laad oplaad laden",
    "plugged": "connexion branchement conexion connessione conexao ligacao verbindung aansluit aansluiting anschluss",
    "date": "date datum fecha data jour dia giorno",
    "time": "heure horodatage horodate uhrzeit zeit zeitpunkt zeitstempel hora ora orario tijd tijdstip",
    "at": "am um op",
    "start": "start debut begin beginn anfang gestartet inicio inicial comienzo inizio iniziale avvio aanvang "
    "gestart von desde arrivee ankunft llegada arrivo chegada aankomst eingesteckt",
    "end": "fin end ende stop stopp beendet final finalizacion termino fine finale termine fim eind einde gestopt "
    "beeindigd bis hasta tot depart abfahrt salida partenza saida vertrek deconnexion debranchement desconexion "
    "disconnessione desconexao ausgesteckt",
    "length": "duree dauer duracion durata duracao duur tijdsduur standzeit parkdauer temps tiempo tempo",
    "energy": "energie energia consommation consumo verbrauch verbruik lademenge energiemenge strommenge geladen",
    "delivered": "delivree consommee fournie chargee distribuee geladen geladene gelieferte abgegebene verbrauchte "
    "entregada suministrada consumida cargada erogata consumata caricata prelevata fornecida carregada geleverd "
    "geleverde verbruikt verbruikte quantite active activa attiva ativa",
}
_MEANINGS = [(word, meaning) for meaning, words in _WORDS.items() for word in words.split()]
_LONGEST = 48


@lru_cache(maxsize=4096)
def _readings(name: str) -> frozenset[frozenset[str]]:
    """For each way to cut a name into known words, the meanings that they have."""
    if not name:
        return frozenset({frozenset()})
    firsts = [
        (word, meaning) for word, meaning in _MEANINGS if len(name) <= _LONGEST and name.startswith(word)
    ]
    return frozenset(rest | {meaning} for word, meaning in firsts for rest in _readings(name[len(word) :]))


def _run(needed: str, others: str = "") -> Callable[[str], bool]:
    """Whether a name has words of all the meanings `needed`, and besides only of the `others`."""
    least = set(needed.split())
    most = least | {*others.split(), "stay", "joining"}
    return lambda name: any(least <= found <= most for found in _readings(name))


def _stamp(needed: str, others: str = "") -> Callable[[str], bool]:
    """Any such name but that of a date alone."""
    timed, dated = _run(needed, f"{others} date time at"), _run(f"{needed} date", others)
    return lambda name: timed(name) and not dated(name)


START = (_stamp("start", "plugged"), _stamp("start", "charge"), _run("time", "date plugged"))
START_DATE = (_run("start date", "plugged"), _run("start date", "charge"), _run("date", "plugged charge"))
END, END_DATE = (_stamp("end", "plugged"),), (_run("end date", "plugged"),)
CHARGING_END, CHARGING_END_DATE = (_stamp("end charge"),), (_run("end charge date"),)
DURATION = (_run("length", "plugged"),)
CHARGING_TIME = (_run("length charge"),)
ENERGY = (_run("energy", "delivered charge"),)
NO_ENERGY = (
    "prix|preis|precio|prezzo|pre[cç]o|prijs|kost|co[uû]t|custo|€|z[aä]hler|compteur|contador|contatore|index"
    "|kapazit|capaci|batter|bater|akku|d[eé]but|beginn|in[ií][cz]i|demand[eé]|solicit|richiest"
)
"""Words in the header of a price, a size, a wish or a meter's reading."""
