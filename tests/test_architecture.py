import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tiepoint

ROOT = Path(__file__).parent.parent


@pytest.mark.parametrize("line", ["import PyQt5.QtCore", "import tiepoint.formats.text"])
def test_the_import_contract_fails_when_it_is_broken(tmp_path, line):
    shutil.copytree(ROOT / "app" / "tiepoint", tmp_path / "tiepoint")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    (tmp_path / "tiepoint" / "methods" / "stray.py").write_text(line)
    linter = Path(sys.executable).with_name("lint-imports")
    done = subprocess.run(
        [linter],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "tiepoint.methods.stray" in done.stdout


def test_every_public_name_can_be_imported():
    assert all(callable(getattr(tiepoint, name)) for name in tiepoint.__all__)
