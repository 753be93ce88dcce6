import pytest
from threadpoolctl import threadpool_limits


@pytest.fixture(autouse=True, scope="session")
def one_blas_thread():
    """Tests run side by side, where BLAS's spinning threads only slow each other down."""
    with threadpool_limits(1):
        yield
