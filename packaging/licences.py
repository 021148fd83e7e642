"""Gather the licences of all that a frozen Tiepoint holds, a folder for each part."""

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib.metadata import distributions
from pathlib import Path

LICENCE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)


def gather(folder: Path, binaries: list[str]) -> None:
    """`binaries` are the paths of the shared libraries that are bundled."""
    shutil.rmtree(folder, ignore_errors=True)

    def keep(source: Path, part: str, name: str) -> None:
        (folder / part).mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / part / name)

    for package in (found for found in distributions() if found.name != "pip"):
        part = f"{package.name}-{package.version}"
        for file in package.files or ():
            if LICENCE.search(str(file)) and file.suffix not in (".py", ".pyc"):
                keep(Path(file.locate()), part, "-".join(file.parts[1:]) or file.name)
        # Some wheels carry no licence file, and state theirs only here.
        stated = [
            f"{k}: {v}\n"
            for k, v in package.metadata.items()
            if re.search("Licen|Author|URL|Home", f"{k}{v}"[:40])
        ]
        (folder / part).mkdir(parents=True, exist_ok=True)
        (folder / part / "about.txt").write_text("".join(stated), encoding="utf-8")
    for home in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (path := Path(home) / "LICENSE.txt").exists():
            keep(path, "Python", path.name)
    for name in _debian_packages(binaries):
        keep(Path("/usr/share/doc") / name / "copyright", name, "copyright")
    for path in Path("/usr/share/common-licenses").glob("*"):  # which those files refer to
        keep(path, "common-licenses", path.name)


def _debian_packages(binaries: list[str]) -> set[str]:
    if not shutil.which("dpkg-query"):
        return set()
    names = [f"*/{Path(path).name}" for path in binaries if path.startswith(("/lib", "/usr/lib"))]
    found = subprocess.run(["dpkg-query", "-S", *names], capture_output=True, text=True).stdout
    return {
        line.partition(":")[0] for line in found.splitlines() if not line.startswith("diversion")
    }
