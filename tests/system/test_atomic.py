"""What a killed write leaves is cleared by the next, and nothing else is."""

import subprocess
import sys

from frontier.system.atomic import atomic, write_bytes

KILLED = """
import os, pathlib, sys
from frontier.system.atomic import atomic
with atomic(pathlib.Path(sys.argv[1])) as path:
    path.write_text("half")
    os._exit(1)
"""


def test_the_next_write_clears_up(tmp_path):
    (tmp_path / ".mine.partial").touch()
    with atomic(tmp_path / "slow.csv") as unfinished:
        unfinished.write_text("at work")
        subprocess.run([sys.executable, "-c", KILLED, tmp_path / "killed.csv"])
        assert len(list(tmp_path.iterdir())) == 3
        write_bytes(tmp_path / "next.csv", b"whole")
    assert {path.name for path in tmp_path.iterdir()} == {".mine.partial", "next.csv", "slow.csv"}
