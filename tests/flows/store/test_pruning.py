import json
import os
import time

import pytest
import xarray as xr

from evcs_flows.store import checksums, netcdf
from evcs_flows.store.cache import Cache

KEYS = {"fresh": "a" * 64, "old": "b" * 64, "outdated": "c" * 64, "damaged": "d" * 64}


@pytest.fixture
def cache(tmp_path):
    """A stage for each fate of an entry, in the home of `in_process`."""
    cache, file = Cache(tmp_path / "home" / "cache"), tmp_path / "stage.nc"
    for stage, key in KEYS.items():
        netcdf.write(
            xr.Dataset(attrs={"code_sha256": "0" if stage == "outdated" else checksums.of_code()}), file
        )
        cache.keep(stage, key, file, checksums.of_file(file))
    cache.find("damaged", KEYS["damaged"]).write_bytes(b"half")
    os.utime(cache.find("old", KEYS["old"]), (time.time() - 10 * 86_400,) * 2)
    return cache


def stages_in(cache):
    return {path.parent.name for path in cache.folder.glob("*/*.nc")}


def test_the_listing_counts_what_is_outdated_or_damaged_and_removes_nothing(cache, in_process):
    total = json.loads(in_process("cache", "--json")[1])["total"]
    assert (total["entries"], total["outdated"], total["damaged"]) == (4, 1, 1)
    assert "holds 4 entries" in in_process("cache")[1] and stages_in(cache) == set(KEYS)


@pytest.mark.parametrize(
    ("words", "left"),
    [
        ("prune", {"fresh", "old"}),
        ("prune unused_days=11", {"fresh", "old"}),
        ("prune unused_days=9", {"fresh"}),
        ("clear", set()),
    ],
)
def test_pruning_leaves_what_is_usable_and_recent(cache, in_process, words, left):
    assert (in_process("cache", *words.split())[0], stages_in(cache)) == (0, left)


def test_a_size_limit_keeps_the_entry_that_was_used_last(cache, in_process, tmp_path):
    os.utime(cache.find("fresh", KEYS["fresh"]), (time.time() - 60,) * 2)
    assert cache.fetch("old", KEYS["old"], tmp_path / "copy.nc")
    in_process("cache", "prune", f"max_mb={1.5e-6 * (tmp_path / 'copy.nc').stat().st_size}")
    assert stages_in(cache) == {"old"}


def test_a_damaged_entry_is_not_handed_out(cache, tmp_path):
    assert cache.fetch("damaged", KEYS["damaged"], tmp_path / "copy.nc") is None
    assert not (tmp_path / "copy.nc").exists()
