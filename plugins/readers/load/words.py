"""What a header says of its figures, in English, German, French, Spanish, Italian, Portuguese and Dutch."""

import re
import unicodedata
from enum import IntEnum


class Evidence(IntEnum):
    """The higher, the surer it is that the figures are the load."""

    OTHER = 0
    """Another quantity, such as gas, generation or a price."""
    BOOKKEEPING = 1
    DERIVED = 2
    """A forecast or a statistic of the load, which serves only if it stands alone."""
    NONE = 3
    VALUE = 4
    """Some reading."""
    POWER = 5
    """A power or an energy, which may flow either way."""
    ELECTRICITY = 6
    """The same, of electricity."""
    IMPORT = 7
    """What is taken from the grid, which is less than the load where there is generation."""
    LOAD = 8


def _any(parts: str, words: str = "") -> str:
    """`parts` count anywhere in a header, and `words` only where they stand alone."""
    return f"{parts}|(?<![a-z])(?:{words})(?![a-z])" if words else parts


def _register(flows: str) -> str:
    """A meter's OBIS code, such as 1.8.0 for the energy taken and 2.8.0 for that fed in."""
    return rf"(?<![\d.])[{flows}]\.(?:[4-9]|29)\.\d"


_GENERATION = _any(
    "generat|genera[cd]|gerac|produ[cikzt]|prodott|erzeug|opwek|opgewekt|solar|solaire|photovolt|fotovolt|zonne"
    "|export(?!ed.(?:for|on|at|by|from))|inject|inyec|inje[ct]|immess|immiss|einspeis|feed.?in|fed.in|teruglev|returned|surplus|ueberschuss"
    "|uberschuss|exceden|vertid|yield|ertrag|self.?consum|eigenverbr|autoconsom|autoconsum|consumed.direct"
    rf"|direktverbr|batter|bateria|storage|speicher|discharg|{_register('2')}|(?<![a-z])[ap] ?-(?!\w)",
    "pv|wind|sold",
)
_FUEL = _any(
    "(?<![a-z])(?:erd|aard)?gas(?:verbr|meter|zahl|bezug)|fernwarme|stadswarmte|therm(?:al|i)|district.heat"
    "|hydrogen|propan|diesel"
    "|(?<![a-z])(?:heat|warme|warmte|water|wasser)(?!.?(?:pump|pomp|heat|ing|er|loo))",
    "(?:erd|aard)?gas|gaz|oil|fuel|steam|chaleur|calore?|eau|agua|acqua|m3|[mc]cf|therms?|m*btu|litres?|gal",
)
_PRICE = _any(
    r"price|preis|prix|precio|prezzo|preco|prijs|kosten|[€$£¢]|(?:/|per.?)[km]wh",
    "costs?|cout|coste|costo|custo|eur|usd|gbp",
)
_MEASURE = _any(
    "temperat|humid|feuchte|irrad|rea[ckt]ti[ve]|(?<![a-z])reativ|blind|[km]var|power.?factor|voltage|spannung|tension|spanning"
    rf"|frequen|carbon|emission|{_register('3-8')}",
    "temp|cos|varh?|hz|co2",
)
_PATTERNS = {
    Evidence.OTHER: "|".join((_GENERATION, _FUEL, _PRICE, _MEASURE)),
    Evidence.DERIVED: _any(
        "forecast|predict|estimat|prognos|previs|voorspel|day.?ahead|residual",
        "(?<![0-9])(?<![0-9].)min|max|std",
    ),
    Evidence.BOOKKEEPING: _any("status|qualit|holiday|week|unnamed", "flag|id|index|nr|row|dst|ean|mpan"),
    Evidence.IMPORT: _any(
        "import|offtake|from.(?:the.)?grid|purchas|bezug|bezogen|afname|afgenomen|soutir|prelev|preliev"
        rf"|{_register('1')}|(?<![a-z])[ap] ?\+",
        "levering",
    ),
    Evidence.LOAD: _any("load|demand|consum|consom|verbrauch|verbruik|usage|netzlast|lastgang", "used?"),
    Evidence.ELECTRICITY: _any("ele[ck]tri|elettri|eletri", "strom|stroom|elec|luce"),
    Evidence.POWER: _any(
        "carga|charge|carico|belasting|leistung|power|puissance|poten[cz]|vermogen|energ",
        "last|[kmg]wh?|wh?|[km]va",
    ),
    Evidence.VALUE: _any(
        "value|valeur|valor|waarde|volume|feeder|substation|transformer", r"(?:mess)?wert|p\.?u|factor"
    ),
}
_TARIFF = _any(
    "tarif|peak|shoulder|creuse|pleine|punta|valle|llano|vazio|ponta|cheia|piek|norma|night|nacht|nuit",
    "[hn]t|h[pc]|day|tag|dag|jour|dal|rate",
)
_TWO_WAYS = _any("deliver|receiv|heating|cooling|heizung|chauffage", "net|netto|in|out|grid")
_KIND_OF_ROW = _any("regist|direction|richt|channel|variable|commodity|fuel|obis", "type?|tipo|sens|flow")
_TOTAL = _any("total|totaal|gesamt", "sum|summe")


def evidence(header: str) -> Evidence:
    found = next((kind for kind, pattern in _PATTERNS.items() if _says(pattern, header)), Evidence.NONE)
    # A tariff with no word of energy beside it is a price, or the number of a register.
    return Evidence.OTHER if found in (Evidence.NONE, Evidence.VALUE) and _says("tarif", header) else found


def serves_alone(header: str) -> bool:
    """Whether a table's only series is load: "Load forecast" and "Demand net of solar" are, "Gas usage" is not."""
    if evidence(header) == Evidence.OTHER:
        return _says("load|demand|consum|verbrauch", header) and not _says(f"{_FUEL}|{_PRICE}", header)
    return any(_says(_PATTERNS[kind], header) for kind in _PATTERNS if kind >= Evidence.POWER)


def names_electricity(header: str) -> bool:
    return _says(_PATTERNS[Evidence.ELECTRICITY], header)


def excludes_load(header: str, cell: str) -> bool:
    """Whether a column such as "Register" says that its rows are generation or a fuel."""
    return _says(_KIND_OF_ROW, header) and _says(f"{_GENERATION}|{_FUEL}", cell) and not serves_alone(cell)


def names_tariff(header: str) -> bool:
    return _says(_TARIFF, header)


def names_total(header: str) -> bool:
    return _says(_TOTAL, header)


def is_ambiguous(header: str) -> bool:
    """Energy is delivered by a utility or to it, and heating may be electric or not."""
    return _says(_TWO_WAYS, re.sub(r"\bin [kmg]?wh?\b", "", header, flags=re.IGNORECASE))


def _says(pattern: str, header: str) -> bool:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|kW|MW)", " ", header)
    plain = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return bool(re.search(pattern, plain.casefold()))
