"""What a process does before it simulates."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOM = Path(__file__).parents[2] / "examples/room/room.fds"


def in_new_process(script, *arguments, **environment):
    call = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(call, env=os.environ | environment, capture_output=True, text=True, check=True)


def test_a_small_drill_loads_none_of_the_slow_libraries(tmp_path):
    script = "import sys; from evac.cli import main; assert not main(sys.argv[1:]); print(*sys.modules)"
    for _ in range(2):  # the first may have to compile
        done = in_new_process(script, "run", ROOM, "--t-end", 1, "--out", tmp_path, "--no-cache", "--quiet")
    slow = {"scipy.linalg", "scipy.sparse", "scipy.special", "shapely", "xarray", "matplotlib"}
    assert not slow & set(done.stdout.split())


@pytest.mark.parametrize(("folder", "said"), [("cache", "first run only"), ("file/cache", "EVAC_CACHE_DIR")])
def test_the_notice_of_compiling_tells_whether_the_code_can_be_kept(tmp_path, folder, said):
    (tmp_path / "file").touch()
    script = "from evac.cli.console import announce_compiling; announce_compiling()"
    assert said in in_new_process(script, EVAC_CACHE_DIR=str(tmp_path / folder)).stderr
