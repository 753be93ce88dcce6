"""A log's headers in German, French, Spanish, Italian, Portuguese and Dutch.

Each is a run of known words in any order, without accents or spaces: "Date de début", "Ladebeginn",
"Fecha y hora de inicio" and "Starttijd" are all starts.
"""

_JOINING = "de|du|des|der|del|della|di|da|do|d|la|le|l|et|und|y|e|en|van"
_STAY = (
    "sessions?|sitzungs?|sesion|sessione|sessao|sessie|transaction|transaktions?|transaccion|transazione"
    "|transacao|transactie|vorgangs?|ladevorgangs?|laadsessie|totale?|gesamt|totaal|locale?"
)
_CHARGE = "(?:re)?charge(?:ment)?|lade|ladung|(?:re)?carga|(?:ri)?carica|carregamento|(?:op)?laad|laden"
_PLUGGED = (
    "connexion|branchement|conexion|connessione|conexao|ligacao|verbindungs?|aansluit(?:ing)?|anschluss"
)
_DATE = "date|datum|fecha|data|jour|dia|giorno"
_TIME = "heure|horodatage|horodate|(?:uhr)?zeit(?:punkt|stempel)?|hora|ora(?:rio)?|tijd(?:stip)?|am|um|op"
_START = (
    "start|debut|beginn?|anfang|gestartet|inicio|inicial|comienzo|inizio|iniziale|avvio|aanvang|gestart|von|desde"
    "|arrivee|ankunfts?|llegada|arrivo|chegada|aankomst|eingesteckt"
)
_END = (
    "fin|ende?|stopp?|beendet|final|finalizacion|termino|fine|finale|termine|fim|einde?|gestopt|beeindigd|bis"
    "|hasta|tot|depart|abfahrts?|salida|partenza|saida|vertrek|deconnexion|debranchement|desconexion"
    "|disconnessione|desconexao|ausgesteckt"
)
_LENGTH = "duree|dauer|duracion|durata|duracao|(?:tijds)?duur"
_SPAN = "temps|tiempo|tempo|zeit|tijd"
_ENERGY = "energie|energia|consommation|consumo|verbrauch|verbruik|lademenge|energiemenge|strommenge|geladen"
_DELIVERED = (
    "delivree|consommee|fournie|chargee|distribuee|geladene?|gelieferte|abgegebene|verbrauchte|entregada"
    "|suministrada|consumida|cargada|erogata|consumata|caricata|prelevata|fornecida|carregada|geleverde?"
    "|verbruikte?|quantite|active|activa|attiva|ativa"
)


def _run(needed: tuple[str, ...], *others: str) -> str:
    """Words of which one is from each of the lists `needed`."""
    word = "|".join((*needed, *others, _STAY, _JOINING))
    return (
        "(?=.{1,48}$)"
        + "".join(f"(?=(?:{word}){{0,6}}(?:{each})(?:{word}){{0,6}}$)" for each in needed)
        + ".*"
    )


def _stamp(*needed: str, others: str) -> str:
    """Any such header but that of a date alone."""
    return f"(?!{_run((*needed, _DATE), others)})" + _run(needed, others, _DATE, _TIME)


START = (
    _stamp(_START, others=_PLUGGED),
    _stamp(_START, others=_CHARGE),
    _run((_PLUGGED, _TIME), _DATE),
    "(?:date|datum|fecha|data)?(?:et|und|y|e|en)?(?:heure|uhrzeit|zeit|hora|ora|tijd)|van",
)
START_DATE = (
    _run((_START, _DATE), _PLUGGED),
    _run((_START, _DATE), _CHARGE),
    _run((_DATE,), _PLUGGED, _CHARGE),
)
END, END_DATE = (_stamp(_END, others=_PLUGGED),), (_run((_END, _DATE), _PLUGGED),)
CHARGING_END, CHARGING_END_DATE = (_stamp(_END, _CHARGE, others=_STAY),), (_run((_END, _CHARGE, _DATE)),)
DURATION = (
    _run((_LENGTH,), _PLUGGED),
    _run(("temps|tiempo|tempo", _PLUGGED + "|totale?")),
    "standzeit|parkdauer",
)
CHARGING_TIME = (_run((f"{_LENGTH}|{_SPAN}", _CHARGE)),)
ENERGY = (_run((_ENERGY,), _DELIVERED, _CHARGE),)
NO_ENERGY = (
    "prix|preis|precio|prezzo|pre[cç]o|prijs|kost|co[uû]t|custo|€|z[aä]hler|compteur|contador|contatore|index"
    "|kapazit|capaci|batter|bater|akku|d[eé]but|beginn|in[ií][cz]i|demand[eé]|solicit|richiest"
)
"""Words in the header of a price, a size, a wish or a meter's reading."""
