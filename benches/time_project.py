"""How long QGIS takes to open a project and to draw it, on one thread and with no display.

Usage: /usr/bin/python3 benches/time_project.py out/project.qgs [FOLDER_FOR_PICTURES]
"""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from qgis.core import QgsApplication, QgsMapRendererSequentialJob, QgsMapSettings, QgsProject
from qgis.PyQt.QtCore import QSize

WINDOW = (1400, 900)
# Closer views about the same centre: on each side of the scales at which layers change.
SCALES = (5_000_000, 1_600_000, 1_400_000, 700_000)


@contextmanager
def timed(work: str) -> Iterator[None]:
    start, processor = time.perf_counter(), time.process_time()
    yield
    elapsed, used = time.perf_counter() - start, time.process_time() - processor
    print(f"| {work} | {elapsed:.2f} s | {used:.2f} s |")


def first_view(project: QgsProject) -> QgsMapSettings:
    settings = QgsMapSettings()
    settings.setDestinationCrs(project.crs())
    settings.setOutputSize(QSize(*WINDOW))
    settings.setExtent(project.viewSettings().defaultViewExtent())
    settings.setBackgroundColor(project.backgroundColor())
    settings.setLayers(project.layerTreeRoot().checkedLayers())
    return settings


def draw(settings: QgsMapSettings, pictures: Path | None) -> None:
    scale = round(settings.scale())
    with timed(f"Draw at 1:{scale:,}"):
        job = QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()
    if pictures:
        job.renderedImage().save(str(pictures / f"{scale}.png"))


def measure(path: str, pictures: Path | None) -> None:
    project = QgsProject()
    print("| Work | Time | Processor time |\n|---|---|---|")
    with timed("Open"):
        opened = project.read(path)
    if not opened or not all(layer.isValid() for layer in project.mapLayers().values()):
        sys.exit(f"{path} or one of its layers cannot be opened")
    settings = first_view(project)
    draw(settings, pictures)
    for scale in SCALES:
        extent = settings.visibleExtent()
        extent.scale(scale / settings.scale())
        settings.setExtent(extent)
        draw(settings, pictures)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QgsApplication([], False)
    application.initQgis()
    measure(sys.argv[1], Path(sys.argv[2]) if sys.argv[2:] else None)
    application.exitQgis()
