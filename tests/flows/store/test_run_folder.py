import multiprocessing
import os
import signal
from pathlib import Path

import pytest

from evcs_core.errors import InputError
from evcs_flows.store.run_folder import choose_folder, clear_abandoned_drafts, draft_for

FILES = {"stages", "plan.csv", "summary.json"}


def die_at_move(folder, home, moves):
    rename = Path.rename

    def counted(path, target):
        if len(list(folder.glob("[!.]*"))) == moves:
            os.kill(os.getpid(), signal.SIGKILL)
        return rename(path, target)

    Path.rename = counted
    with draft_for(folder, home) as draft:
        (draft / "stages").mkdir()
        (draft / "plan.csv").touch()
        (draft / "summary.json").touch()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(("moves", "left"), [(0, set()), (1, FILES), (2, FILES)])
def test_a_run_killed_while_moving_in_ends_as_all_or_nothing(tmp_path, moves, left):
    (folder := tmp_path / "run").mkdir()
    process = multiprocessing.get_context("fork").Process(target=die_at_move, args=(folder, tmp_path, moves))
    process.start()
    process.join()
    assert process.exitcode == -signal.SIGKILL and not (folder / "summary.json").exists()
    clear_abandoned_drafts(tmp_path)
    assert {path.name for path in folder.iterdir()} == left


@pytest.mark.parametrize("name", ["buses.csv", "stations.csv", "demand_points.csv"])
def test_a_users_table_is_not_overwritten_by_a_result_of_its_name(name, tmp_path):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=name):
        choose_folder(str(tmp_path), tmp_path / "home", "study")
