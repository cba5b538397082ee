"""The layers, their styles, the project and the KML, in real QGIS."""

import os
from xml.etree import ElementTree

import pytest
from conftest import MARKUP, STUDIES, run
from qgis.core import (
    QgsApplication,
    QgsFeatureRequest,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsRasterLayer,
    QgsRenderContext,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QSize

LABELLED = {"stations", "contours", "overlaps", "spacing", "sites", "best_sites"}

os.environ["QT_QPA_PLATFORM"] = "offscreen"
APPLICATION = QgsApplication([], False)
APPLICATION.initQgis()


def check_style(layer):
    """Every feature finds a symbol in our renderer, and labels name a real field."""
    if layer.featureCount() == 0:
        return
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    renderer.startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        assert renderer.symbolsForFeature(feature, context), layer.name()
    renderer.stopRender(context)
    assert layer.labelsEnabled() == (layer.name() in LABELLED), layer.name()
    if layer.labelsEnabled():
        assert layer.labeling().settings().fieldName in layer.fields().names()


def render_job(project, layers):
    settings = QgsMapSettings()
    settings.setDestinationCrs(project.crs())
    settings.setExtent(project.viewSettings().defaultViewExtent())
    settings.setOutputSize(QSize(1100, 760))
    settings.setBackgroundColor(project.backgroundColor())
    settings.setLayers(layers)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job


def render(project, layers):
    return render_job(project, layers).renderedImage()


def colours(image):
    return {image.pixelColor(x, y).name() for x in range(0, 1100, 3) for y in range(0, 760, 3)}


def open_project(folder):
    project = QgsProject()
    assert project.read(str(folder / "project.qgs"))
    assert project.crs().isValid()
    return project, project.layerTreeRoot().layerOrder()


@pytest.mark.parametrize("name", STUDIES)
def test_each_layer_opens_styled_and_valid(studies, name):
    files = sorted((studies / name).glob("*.geojson"))
    assert len(files) >= 3
    for file in files:
        layer = QgsVectorLayer(str(file), file.stem, "ogr")
        assert layer.isValid(), file
        message, loaded = layer.loadNamedStyle(str(file.with_suffix(".qml")))
        assert loaded, message
        check_style(layer)
        geometries = [feature.geometry() for feature in layer.getFeatures()]
        assert all(geometry.isGeosValid() for geometry in geometries), file
        assert len({geometry.wkbType() for geometry in geometries}) <= 1


@pytest.mark.parametrize("name", STUDIES)
def test_the_project_opens_in_order_and_draws(studies, name):
    project, layers = open_project(studies / name)
    names = [layer.name() for layer in layers]
    assert set(names) == {file.stem for file in (studies / name).glob("*.qml")}
    assert names[0] in ("stations", "best_sites")
    assert names[-1] == "base_map"
    for layer in layers:
        assert layer.isValid(), layer.name()
        assert layer.crs().isValid()
        assert layer.crs().authid() == "EPSG:4326"
        if isinstance(layer, QgsVectorLayer):
            check_style(layer)
    shown = project.layerTreeRoot().checkedLayers()
    render(project, shown).save(str(studies / name / "qgis.png"))
    # Nothing fits; an uncertain overlap, since a large scan opens without contours; a contour.
    ours = {"sites": "#d9d9d9", "sample": "#f0c800", "ny_pa": "#f0c800"}.get(name, "#0072b2")
    assert ours in colours(render(project, shown[:-1]))


@pytest.mark.parametrize("name", ["check", "spacing", "contours"])
def test_every_contour_in_sight_is_labelled_in_its_colour(studies, name):
    project, layers = open_project(studies / name)
    contours = project.mapLayersByName("contours")[0]
    job = render_job(project, layers)
    results = job.takeLabelingResults()
    placed = [label for label in results.allLabels() if not label.isUnplaced]
    labelled = {label.featureId for label in placed if label.layerID == contours.id()}
    settings = job.mapSettings()
    for feature in contours.getFeatures():
        line = feature.geometry().convertToType(QgsWkbTypes.LineGeometry, True)
        line.transform(settings.layerTransform(contours))
        assert feature.id() in labelled or not line.intersects(settings.visibleExtent())
    drawn = colours(render(project, [contours]))
    large = [feature for feature in contours.getFeatures() if feature["area_km2"] > 100]
    assert {feature["colour"] for feature in large} <= drawn


def test_a_large_scan_shows_its_contours_close_up(studies):
    project, _ = open_project(studies / "ny_pa")
    contours = project.mapLayersByName("contours")[0]
    assert contours.isInScaleRange(500_000)
    assert not contours.isInScaleRange(3_000_000)


def test_a_very_large_scan_shows_its_overlaps_at_every_scale(large):
    project, layers = open_project(large)
    assert all(layer.isValid() and layer.source().endswith(".fgb") for layer in layers)
    both = [project.mapLayersByName(name)[0] for name in ("overview", "overlaps")]
    check_style(both[0])
    for scale in (1000, 1_499_999, 1_500_000, 1_500_001, 100_000_000):
        assert any(layer.isInScaleRange(scale) for layer in both), scale
    assert [layer.isInScaleRange(5_000_000) for layer in both] == [True, False]


def test_the_first_view_of_a_very_large_scan_shows_its_slightest_conflict(large):
    project, _ = open_project(large)
    job = render_job(project, project.layerTreeRoot().checkedLayers())
    overlaps, settings = project.mapLayersByName("overlaps")[0], job.mapSettings()
    slightest = min(overlaps.getFeatures(), key=lambda feature: feature["overlap_km2"])
    assert slightest["verdict"] == "prohibited"
    place = settings.layerToMapCoordinates(overlaps, slightest.geometry().centroid().asPoint())
    pixel = settings.mapToPixel().transform(place)
    colour = job.renderedImage().pixelColor(int(pixel.x()), int(pixel.y()))
    # The land is all but white, and a conflict's orange has no blue in it.
    assert colour.red() - colour.blue() > 100


def test_prohibited_overlaps_are_drawn_last(studies):
    project, _ = open_project(studies / "sample")
    overlaps = project.mapLayersByName("overlaps")[0]
    assert overlaps.renderer().orderByEnabled()
    in_order = QgsFeatureRequest().setOrderBy(overlaps.renderer().orderBy())
    verdicts = [feature["verdict"] for feature in overlaps.getFeatures(in_order)]
    assert set(verdicts[verdicts.index("prohibited") :]) == {"prohibited"}
    assert "uncertain" in verdicts


def test_the_raster_holds_what_the_layer_does(studies):
    raster = QgsRasterLayer(str(studies / "sites/max_erp.tif"))
    assert raster.renderer().type() == "singlebandpseudocolor"
    assert raster.bandCount() == 23
    points = list(QgsVectorLayer(str(studies / "sites/sites.geojson")).getFeatures())
    assert any(point["max_erp_kw"] > 0 for point in points)
    for point in points:
        for band in (1, point["channel"] - 197):
            value, _ = raster.dataProvider().sample(point.geometry().asPoint(), band)
            assert value == pytest.approx(point["max_erp_kw"])


def test_markup_stays_text_in_xml(studies):
    folder = studies / "check_markup"
    for file in [*folder.glob("*.qml"), *folder.glob("*.svg"), folder / "project.qgs"]:
        assert not list(ElementTree.parse(file).findall(".//{*}img"))
    assert open_project(folder)[0].title().startswith(MARKUP)
    stations = QgsVectorLayer(f"{folder / 'study.kml'}|layername=Stations")
    assert MARKUP in [feature["Name"] for feature in stations.getFeatures()]
    descriptions = ElementTree.parse(folder / "study.kml").findall(".//{*}description")
    assert not any("<" in description.text for description in descriptions)
    assert QgsVectorLayer(f"{folder / 'study.kml'}|layername=Overlaps").featureCount() > 0


def test_layers_in_another_crs_draw_in_the_same_place(tmp_path):
    arguments = ["check", "--sample", "--proposal", "prohibited", "--crs", "EPSG:26918"]
    run(*arguments, "--out", tmp_path, program=os.environ["FMCONTOUR_PROGRAM_WITH_PROJ"])
    assert QgsVectorLayer(str(tmp_path / "contours.geojson")).crs().authid() == "EPSG:26918"
    project, layers = open_project(tmp_path)
    assert "#0072b2" in colours(render(project, layers[:-1]))
