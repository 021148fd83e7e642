"""Speed and memory. Give the names of some benchmarks, or none for all."""

import importlib
import os
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
sys.path.insert(1, str(HERE.parent))

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does

if __name__ == "__main__":
    for name in sys.argv[1:] or sorted(path.stem[6:] for path in HERE.glob("bench_*.py")):
        module = importlib.import_module(f"bench_{name}")
        print(f"{name}: {module.__doc__}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            os.environ["TIEPOINT_HOME"] = f"{folder}/home"
            module.measure(Path(folder))
