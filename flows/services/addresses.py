"""Addresses of stores and servers."""

import re
from pathlib import Path


def sqlite_url(path: Path, driver: str = "sqlite") -> str:
    """The URL of an SQLite file, escaped as the installed SQLAlchemy expects."""
    from sqlalchemy import URL

    return URL.create(driver, database=str(path)).render_as_string()


def without_credentials(address: str) -> str:
    """An address fit for a message: no user name, password or query."""
    return re.split(r"[?#]", re.sub(r"^([\w+.-]+://)?.*@", r"\1", address, flags=re.DOTALL))[0]
