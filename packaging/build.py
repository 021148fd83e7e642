#!/usr/bin/env python3
"""Build into dist/ the installers that this system can. It needs only Python 3.11 or later.

Linux gives a tarball and a .deb, Windows a setup program (with NSIS installed), macOS a .dmg.
"""

import os
import platform
import runpy
import shutil
import sys
import tomllib
from pathlib import Path

from start import CONSTRAINTS, QT_PACKAGES, ROOT, install_system, make_environment, run

HERE, BUILD, DIST = ROOT / "packaging", ROOT / "build", ROOT / "dist"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
VERSION = runpy.run_path(str(ROOT / "app/tiepoint/resources/__init__.py"))["VERSION"]
FROZEN = BUILD / "frozen" / "tiepoint"
MOST_BYTES = 170_000_000


def freeze() -> None:
    """PyInstaller works on the wheel in a clean environment, so nothing comes from the checkout."""
    python = make_environment(BUILD / "environment", clear=True)
    run(python, "-m", "pip", "install", "-q", "-c", CONSTRAINTS, f"{ROOT}[package]")
    run(python, HERE / "icons.py", BUILD / "icons")
    paths = "--distpath", FROZEN.parent, "--workpath", BUILD / "work"
    run(python, "-m", "PyInstaller", "-y", "--log-level", "WARN", *paths, HERE / "tiepoint.spec")


def for_linux() -> list[Path]:
    (FROZEN / "licences").symlink_to("_internal/licences")
    tarball = DIST / f"tiepoint-{VERSION}-linux-{platform.machine()}.tar.xz"
    run(
        "tar",
        "--owner=0",
        "--group=0",
        "-I",
        "xz -T0 -3",
        "-cf",
        tarball,
        "-C",
        FROZEN.parent,
        FROZEN.name,
    )
    return [tarball, debian_package()] if shutil.which("dpkg-deb") else [tarball]


def debian_package() -> Path:
    root, icons = BUILD / "deb", ROOT / "app" / "tiepoint" / "resources"
    shutil.rmtree(root, ignore_errors=True)
    shutil.copytree(FROZEN, root / "opt" / "tiepoint", symlinks=True, copy_function=os.link)
    for source, target in (
        (HERE / "linux" / "tiepoint.desktop", "applications/tiepoint.desktop"),
        (HERE / "linux" / "tiepoint.xml", "mime/packages/tiepoint.xml"),
        (icons / "icon.svg", "icons/hicolor/scalable/apps/tiepoint.svg"),
        (BUILD / "icons" / "tiepoint.png", "icons/hicolor/256x256/apps/tiepoint.png"),
        (HERE / "linux" / "copyright", "doc/tiepoint/copyright"),
    ):
        (path := root / "usr" / "share" / target).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, path)
    (root / "usr" / "bin").mkdir()
    (root / "usr" / "bin" / "tiepoint").symlink_to("/opt/tiepoint/tiepoint")
    architecture = {"x86_64": "amd64", "aarch64": "arm64"}[platform.machine()]
    control = {
        "Package": "tiepoint",
        "Version": VERSION,
        "Architecture": architecture,
        "Maintainer": "The Tiepoint project",
        "Section": "science",
        "Priority": "optional",
        "Installed-Size": sum(path.lstat().st_size for path in root.rglob("*")) // 1024,
        "Depends": ", ".join([f"libc6 (>= {platform.libc_ver()[1]})", *QT_PACKAGES]),
        "Description": PROJECT["description"],
    }
    (root / "DEBIAN").mkdir()
    (root / "DEBIAN" / "control").write_text("".join(f"{k}: {v}\n" for k, v in control.items()))
    package = DIST / f"tiepoint_{VERSION}_{architecture}.deb"
    run("dpkg-deb", "--root-owner-group", "-Zxz", "-z3", "--build", root, package)
    return package


def windows_setup(folder: Path, icon: Path, setup: Path) -> Path:
    makensis = shutil.which("makensis") or shutil.which(
        "makensis", path=r"C:\Program Files (x86)\NSIS"
    )
    if not makensis:
        sys.exit(f"The program is in {folder}. Install NSIS to make its setup program.")
    defined = {
        "VERSION": VERSION,
        "SOURCE": folder,
        "ICON": icon,
        "LICENCE": ROOT / "LICENSE",
        "OUT": setup,
    }
    run(
        makensis,
        "-V2",
        "-WX",
        *(f"-D{k}={v}" for k, v in defined.items()),
        HERE / "windows" / "tiepoint.nsi",
    )
    return setup


def for_windows() -> list[Path]:
    setup = DIST / f"tiepoint-{VERSION}-windows-setup.exe"
    return [windows_setup(FROZEN, BUILD / "icons" / "tiepoint.ico", setup)]


def for_macos() -> list[Path]:
    stage, image = BUILD / "dmg", DIST / f"tiepoint-{VERSION}-macos-{platform.machine()}.dmg"
    shutil.rmtree(stage, ignore_errors=True)
    run("ditto", FROZEN.parent / "Tiepoint.app", stage / "Tiepoint.app")
    (stage / "Applications").symlink_to("/Applications")
    run(
        "hdiutil",
        "create",
        "-ov",
        "-format",
        "ULMO",
        "-volname",
        "Tiepoint",
        "-srcfolder",
        stage,
        image,
    )
    return [image]


def main() -> None:
    os.umask(0o022)
    install_system([*QT_PACKAGES, "binutils", "xz-utils"])
    DIST.mkdir(exist_ok=True)
    freeze()
    for path in {"win32": for_windows, "darwin": for_macos}.get(sys.platform, for_linux)():
        print(f"{path}: {path.stat().st_size / 1e6:.0f} MB")
        if path.stat().st_size > MOST_BYTES:
            sys.exit(
                f"{path.name} is over {MOST_BYTES / 1e6:.0f} MB. See what tiepoint.spec lets in."
            )


if __name__ == "__main__":
    main()
