"""Fetch one file through QGIS's network manager, and so through the user's proxy.

`QgsBlockingNetworkRequest` cannot keep this module's limits. It saves every answer to the cache,
whatever the request says, and it has no limit on an answer's size or on the total time.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ...core.errors import FileError
from ...core.reporting.messages import quoted, tr

# The limits for each file; the largest has 0.15 MB.
MAX_SECONDS, MAX_BYTES = 120, 5_000_000
_POLL_MS = 50


def fetch(url: str, progress: Callable[[float], None]) -> bytes:
    """Return the content at `url`. `progress` gets the share done, and may raise to cancel."""
    manager: Any = QgsNetworkAccessManager.instance()
    reply = manager.get(_request(url))
    try:
        return _receive(reply, progress)
    finally:
        reply.abort()
        # A worker has no event loop that would delete it later.
        sip.delete(reply)


def _request(url: str) -> QNetworkRequest:
    request, attribute = QNetworkRequest(QUrl(url)), QNetworkRequest.Attribute
    redirects = QNetworkRequest.RedirectPolicy.NoLessSafeRedirectPolicy
    for name, value in (
        (attribute.RedirectPolicyAttribute, redirects),
        # A proxy's page must not come back from the cache at the next try.
        (attribute.CacheLoadControlAttribute, QNetworkRequest.CacheLoadControl.AlwaysNetwork),
        (attribute.CacheSaveControlAttribute, False),
    ):
        request.setAttribute(name, value)
    request.setMaximumRedirectsAllowed(5)
    return request


def _receive(reply: Any, progress: Callable[[float], None]) -> bytes:
    """Read `reply` to its end, within the limits of size and time."""
    loop, timer = QEventLoop(), QTimer()
    for signal in (timer.timeout, reply.readyRead, reply.finished):
        signal.connect(loop.quit)
    timer.start(_POLL_MS)
    reply.setReadBufferSize(MAX_BYTES + 1)
    data, deadline = bytearray(), time.monotonic() + MAX_SECONDS
    while True:
        finished = reply.isFinished()
        data += reply.readAll().data() if reply.isOpen() else b""
        total = reply.header(QNetworkRequest.KnownHeaders.ContentLengthHeader) or 0
        progress(min(len(data) / total, 1) if total > 0 else 0)
        if max(len(data), total) > MAX_BYTES:
            raise FileError(tr("The answer is over {size} MB.", size=MAX_BYTES // 1_000_000))
        if finished:
            _check(reply)
            return bytes(data)
        if time.monotonic() > deadline:
            raise FileError(tr("It took over {seconds} seconds.", seconds=MAX_SECONDS))
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)


def _check(reply: Any) -> None:
    status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute) or 0
    if status >= 400:
        raise FileError(tr("The server answered with the HTTP status {status}.", status=status))
    if reply.error() == QNetworkReply.NetworkError.OperationCanceledError:
        raise FileError(tr("No answer came within QGIS's timeout for network requests."))
    if reply.error() != QNetworkReply.NetworkError.NoError:
        raise FileError(
            tr(
                "The connection failed: {cause}. A proxy is set under Settings → Options → "
                "Network.",
                cause=quoted(reply.errorString()),
            )
        )
