"""What QGIS loads: the provider, the expression functions and, on the desktop, the dialog."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.PyQt import sip

from .algorithms.common import base
from .algorithms.common.resources import Translation
from .algorithms.provider import Provider
from .engine.host import compat, main_thread
from .expressions import functions

if TYPE_CHECKING:
    from .gui.choice_widgets import CaptionedChoiceFactory
    from .gui.desktop import Desktop


class Plugin:
    """Adds gktm to QGIS, and removes it again.

    `iface` is None under qgis_process, which calls only `initProcessing`.
    """

    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: Provider | None = None
        self.desktop: Desktop | None = None
        self._functions: list[functions.Function] = []
        self._translation: Translation | None = None
        self._widget_factory: CaptionedChoiceFactory | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self._translation = Translation(on_desktop=self.iface is not None)
            if self.iface is not None:
                from .gui.choice_widgets import CaptionedChoiceFactory

                self._widget_factory = CaptionedChoiceFactory()
                self._widget_factory.register()
            self.provider = Provider()
            compat.processing_registry().addProvider(self.provider)
            self._functions = functions.register()

    def initGui(self) -> None:
        from .gui.desktop import Desktop

        self.initProcessing()
        self.desktop = Desktop(self.iface)

    def unload(self) -> None:
        if self.desktop:
            self.desktop.remove()
        functions.unregister(self._functions)
        # The registry deletes the provider; it already has if it refused a second one.
        if self.provider and not sip.isdeleted(self.provider):
            base.move_algorithms_to(Provider())
            compat.processing_registry().removeProvider(self.provider)
        if self._widget_factory:
            self._widget_factory.unregister()
        main_thread.unload()
        if self._translation:
            self._translation.remove()
        self.provider = self.desktop = self._translation = self._widget_factory = None
        self._functions = []
