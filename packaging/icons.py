"""Write the icon into a folder, in the forms that each system wants."""

import sys
from pathlib import Path

from PyQt5.QtCore import QCoreApplication, QSize
from PyQt5.QtGui import QImageReader

from tiepoint.resources import resource

if __name__ == "__main__":
    app, folder = QCoreApplication([]), Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for suffix, size in (("png", 256), ("ico", 256), ("icns", 512)):
        reader = QImageReader(str(resource("icon.svg")))
        reader.setScaledSize(QSize(size, size))
        if not reader.read().save(str(folder / f"tiepoint.{suffix}")):
            sys.exit(f"Qt could not write tiepoint.{suffix}.")
