"""The download button, against a server that the test starts. The real addresses are never used."""

import http.server
import shutil
import threading

import dialogs
import pytest
from dialogs import add, answer, finish
from gktm.engine.host import settings
from qgis.PyQt.QtWidgets import QFileDialog

window, dialog = dialogs.window, dialogs.dialog


@pytest.fixture
def tab(dialog, monkeypatch):
    monkeypatch.setenv("GKTM_MIRROR", "off")
    yield dialog.layer_tab
    shutil.rmtree(settings.folder(), ignore_errors=True)


@pytest.fixture
def server(tab, shared, monkeypatch):
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            server.is_open.wait(30)
            content = server.content or next(shared.rglob(self.path[1:])).read_bytes()
            self.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n" + content)

    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.content, server.is_open = [], b"", threading.Event()
    server.handle_error = lambda *_: None  # a cancelled client hangs up
    server.is_open.set()
    monkeypatch.setenv("GKTM_MIRROR", f"http://127.0.0.1:{server.server_port}")
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.is_open.set()
    server.shutdown()
    server.server_close()


def test_3_0_is_not_called_official(tab):
    assert "up to 32 cm" in tab.models.state.text()
    assert "official" not in tab.method.currentText()
    tab.models.download.click()
    assert ("switched off" in tab.status.text(), tab.runner) == (True, None)


def test_it_asks_downloads_and_shows_what_is_installed(tab, server, qtbot):
    add(tab, ["POINT(400000 150000)"])
    tab.presets[0].click()
    question = answer(tab.models.download, "Cancel")
    assert (question.count("http://127.0.0.1"), tab.runner, server.asked) == (3, None, [])
    answer(tab.models.download, "Download")
    finish(qtbot, tab)
    for text in (tab.models.state.text(), tab.status.text()):
        assert all(name in text for name in ("model 4.0", "SLO-VRP2016/Koper", "SLO-VTP2024"))
    assert (tab.after.text(), tab.models.download.isVisible()) == (
        "e 399628.860  n 150488.592",
        False,
    )


def test_a_failed_or_cancelled_download_changes_nothing(tab, server, qtbot):
    server.content = b"<html>Log in to the proxy</html>"
    answer(tab.models.download, "Download")
    finish(qtbot, tab)
    assert "gktm:installmodel" in tab.status.text()
    server.is_open.clear()
    server.asked.clear()
    answer(tab.models.download, "Download")
    qtbot.waitUntil(lambda: bool(server.asked), timeout=30000)
    tab.cancel_button.click()
    finish(qtbot, tab)
    assert ("Cancelled" in tab.status.text(), "32 cm" in tab.models.state.text()) == (True, True)


def test_a_height_grid_from_a_file(tab, shared, monkeypatch):
    path = shared / "heights" / "si_gurs_SLO-VTP2024.tif"
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    tab.install.click()
    assert "Height models: SLO-VTP2024" in tab.models.state.text()
