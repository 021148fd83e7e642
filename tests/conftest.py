import os
import shutil
import threading
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if "PYTEST_XDIST_WORKER" in os.environ:  # a core for each worker
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keeps every test out of the user's own settings, caches and recovery files."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("TIEPOINT_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("TIEPOINT_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public data sets are absent; set TIEPOINT_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's project file. Not to be changed."""
    from tiepoint.workflow.demo import write_demo

    return write_demo(tmp_path_factory.mktemp("demo"))


@pytest.fixture(scope="session")
def _small(tmp_path_factory):
    from tiepoint.workflow.demo import Recipe, write_demo

    return write_demo(
        tmp_path_factory.mktemp("small"), Recipe(shape=(20, 28), samples=120, wells=4)
    )


@pytest.fixture
def small(_small, tmp_path):
    """The project file of a small survey that the test may change."""
    return shutil.copytree(_small.parent, tmp_path / "survey") / _small.name


@pytest.fixture
def user(qtbot):
    """Someone at a new window. The test fails if it leaves a thread behind."""
    from driver import User
    from tiepoint.gui.window import MainWindow

    window = MainWindow()
    window.resize(1366, 740)
    window.show()
    qtbot.waitExposed(window)
    yield User(window)
    window.session.undo.setClean()
    window.close()
    window.deleteLater()
    assert not [thread for thread in threading.enumerate() if thread.name == "tiepoint-jobs"]
