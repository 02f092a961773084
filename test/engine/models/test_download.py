"""gktm:downloadmodels, against a server that the test starts. The real addresses are never used."""

import contextlib
import http.server
import shutil
import threading
import time

import checkout
import pytest
from folders import snapshot
from gktm.algorithms.downloadmodels import DownloadModels
from gktm.engine.host import network, settings
from gktm.engine.models import download_sources
from gktm.engine.models.installed import installed
from height_grids import GEOID_FILE, OFFSETS_FILE
from helpers import Log
from qgis.core import (
    QgsApplication,
    QgsNetworkAccessManager,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
)
from qgis.PyQt.QtCore import QCoreApplication
from qgis.PyQt.QtNetwork import QNetworkProxy
from scratch_qgis import ScratchQgis

TIE_POINTS = "GK2TM_VVT4.csv"


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        name = self.path.rpartition("/")[2]
        fault = None if "/moved/" in self.path else self.server.faults.get(name)
        self.content = self.server.files[name]
        with contextlib.suppress(OSError):  # the client hangs up, as it should
            fault(self) if fault else self.answer(self.content)

    def answer(self, body, status=200, length=None, **headers):
        self.send_response(status)
        if length != "none":
            self.send_header("Content-Length", length or len(body))
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def trickle(self):
        self.answer(b"", length=len(self.content))
        while not self.server.closing.wait(0.02):
            self.wfile.write(b"1")

    def flood(self):
        self.answer(b"", length="none")
        for _ in range(100):
            self.wfile.write(b"1" * 100_000)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(plugin, shared, monkeypatch):
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    paths = [
        shared / TIE_POINTS,
        shared / "heights" / GEOID_FILE,
        shared / "heights" / OFFSETS_FILE,
    ]
    server.files = {path.name: path.read_bytes() for path in paths}
    server.faults, server.asked, server.closing = {}, [], threading.Event()
    server.url = f"http://127.0.0.1:{server.server_port}"
    monkeypatch.setenv("GKTM_MIRROR", server.url)
    assert all(source.url.startswith(server.url) for source in download_sources.in_use())
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    shutil.rmtree(settings.folder(), ignore_errors=True)
    settings.folder().mkdir(parents=True)
    yield server
    server.closing.set()
    server.shutdown()
    server.server_close()
    shutil.rmtree(settings.folder())


def download(log=None):
    import processing

    return processing.run("gktm:downloadmodels", {}, feedback=log or Log())


def fails(words, log=None):
    before = snapshot(settings.folder())
    with pytest.raises(QgsProcessingException, match=words):
        download(log)
    assert (snapshot(settings.folder()), settings.model_file()) == (before, "")


def test_all_three_are_installed(server):
    assert "32 cm" in installed().datum
    assert (installed().complete, server.asked) == (False, [])
    for _ in range(2):
        log, shares = Log(), []
        log.progressChanged.connect(shares.append)
        assert download(log) == {
            "MODEL": "GURS triangle model 4.0",
            "HEIGHT_MODEL": "SLO-VRP2016/Koper + SLO-VTP2024",
        }
        assert all(f"{server.url}/{name}" in log.text for name in server.files)
        assert (shares == sorted(shares), shares[-1], len(set(shares)) > 2) == (True, 100, True)
    assert len(server.asked) == 6
    assert len(list(settings.folder().iterdir())) == 3
    assert installed().complete
    assert "4.0" in installed().datum


def test_in_a_background_task():
    results, algorithm, context, log = [], DownloadModels().create(), QgsProcessingContext(), Log()
    task = QgsProcessingAlgRunnerTask(algorithm, {}, context, log)
    task.executed.connect(lambda ok, _: results.append(ok))
    QgsApplication.taskManager().addTask(task)
    deadline = time.monotonic() + 60
    while not results and time.monotonic() < deadline:
        QCoreApplication.processEvents()
        time.sleep(0.01)
    assert results == [True]
    assert installed().complete


def test_from_the_zip_by_qgis_process(server, archive, tmp_path):
    qgis = ScratchQgis(tmp_path, archive)
    qgis.environment["GKTM_MIRROR"] = server.url
    output = qgis.process("run", "gktm:downloadmodels")
    assert (output.returncode, len(server.asked)) == (0, 3), output.stderr
    assert len(list((qgis.profile / "gktm").iterdir())) == 3
    parcels = checkout.ROOT / "examples" / "parcels_d48gk.geojson"
    values = (f"INPUT={parcels}", "TARGET=d96tm", f"OUTPUT={tmp_path / 'out.gpkg'}")
    heights = ("SOURCE_HEIGHT=svs2000", "TARGET_HEIGHT=svs2010")
    output = qgis.process("run", "gktm:reproject", "--", *values, *heights)
    assert all(name in output.stdout for name in ("model 4.0", "SLO-VTP2024")), output.stderr


def test_a_redirect_is_followed(server):
    server.faults[GEOID_FILE] = lambda h: h.answer(b"see", 302, Location=f"/moved/{GEOID_FILE}")
    download()
    assert f"/moved/{GEOID_FILE}" in server.asked
    assert installed().complete


def test_the_proxy_of_qgis_is_used(server):
    manager = QgsNetworkAccessManager.instance()
    before = manager.fallbackProxy(), manager.excludeList(), manager.noProxyList()
    proxy = QNetworkProxy(QNetworkProxy.ProxyType.HttpProxy, "127.0.0.1", server.server_port)
    manager.setFallbackProxyAndExcludes(proxy, [], [])
    try:
        download()
    finally:
        manager.setFallbackProxyAndExcludes(*before)
    # A proxy is asked for the whole address.
    assert sorted(server.asked) == sorted(f"{server.url}/{name}" for name in server.files)


FAULTS = {
    "status 404": lambda h: h.answer(b"gone", 404),
    "status 503": lambda h: h.answer(h.content, 503),
    "connection failed": lambda h: h.answer(h.content[:9000], length=len(h.content)),
    "checksum|connection": lambda h: h.answer(h.content[:9000], length="none"),
    "connection|checksum": lambda h: None,
    "failed.*redirect": lambda h: h.answer(b"", 302, Location=h.path),
    "web page": lambda h: h.answer(b"\n<!DOCTYPE html><title>Log in</title>"),
    "known checksum": lambda h: h.answer(h.server.files[GEOID_FILE]),
    "checksum": lambda h: h.answer(h.content[:5000] + h.content[5000:].replace(b"7", b"8", 1)),
    "over 5 MB": Handler.flood,
    "5 MB": lambda h: h.answer(b"1", length=10**12),
}


@pytest.mark.parametrize("words", FAULTS)
@pytest.mark.parametrize(("name", "way"), [(TIE_POINTS, "model"), (OFFSETS_FILE, "heights")])
def test_a_fault_changes_nothing_and_names_the_other_way(server, name, way, words):
    server.faults[name] = FAULTS[words]
    fails(f"{name}.*({words}).*Nothing was changed.*gktm:install{way}")


def test_the_time_limit(server, monkeypatch):
    monkeypatch.setattr(network, "MAX_SECONDS", 0.2)
    server.faults[TIE_POINTS] = Handler.trickle
    fails("took over")


def test_cancel_while_the_server_is_silent(server):
    log = Log()
    server.faults[OFFSETS_FILE] = lambda _: (log.cancel(), server.closing.wait(60))
    fails("^Cancelled", log)


def test_a_file_that_cannot_be_stored_takes_the_others_back():
    (settings.folder() / "gktm-SLO-VTP2024.json").mkdir()
    fails("Cannot write")


def test_downloads_can_be_switched_off(monkeypatch):
    monkeypatch.setenv("GKTM_MIRROR", "off")
    fails("switched off")


def test_the_help_names_every_source():
    text = DownloadModels().shortHelpString()
    assert text.count(">https://cdn.proj.org/si_gurs_") == 2
    assert "0879897ac9de626f38264f9f406d4fdf70f31402" in text
