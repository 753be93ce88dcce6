import gc
import signal

import pytest
from threadpoolctl import threadpool_limits

# A shell starts background jobs with Ctrl-C ignored, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# As in the command: with so many libraries loaded, frequent collections take long and free next to nothing.
gc.set_threshold(200_000, 20, 100)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share solved studies, so they go to one worker."""
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


@pytest.fixture(autouse=True, scope="session")
def one_blas_thread():
    """Tests run side by side, where BLAS's spinning threads only slow each other down."""
    with threadpool_limits(1):
        yield
