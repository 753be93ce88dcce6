"""Readers of irradiance files. Each returns `evcs_core.solar.rows.IrradianceRows`."""

from .cams import Cams
from .meteoblue import Meteoblue
from .nasa_power import NasaPower
from .nsrdb import Nsrdb
from .pvgis import Pvgis, PvgisJson
from .table import IrradianceTable
from .weather_years import Epw, Tmy3

READERS: dict[str, type] = {
    "cams": Cams,
    "epw": Epw,
    "meteoblue": Meteoblue,
    "nasa_power": NasaPower,
    "nsrdb": Nsrdb,
    "pvgis": Pvgis,
    "pvgis_json": PvgisJson,
    "tmy3": Tmy3,
    "irradiance_table": IrradianceTable,
}
