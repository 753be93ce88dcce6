import pytest

from evcs_core.tables import Column, TableOptions, read_table


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as the file sites.csv. Columns are a mapping, or names with spaces between."""

    def read(content, columns, /, *, skip_ragged=False, headerless=(), **options):
        path = tmp_path / "sites.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        if isinstance(columns, str):
            columns = {name: Column() for name in columns.split()}
        settings = {"skip_ragged": skip_ragged, "headerless": headerless}
        return read_table(path, columns, options=TableOptions(**options), group="sites", **settings)

    return read
