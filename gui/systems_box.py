"""Choose the systems to convert from and to."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QPushButton, QToolButton, QWidget

from ..core.crs.declared import DeclaredCrs
from ..core.heights.systems import HEIGHTS
from ..core.reporting.messages import tr, translatable
from ..core.systems import SYSTEMS, System
from ..engine.host import choices
from .samples import Sample
from .subjects import Dataset, Subject
from .widgets import ChoiceBox, Form, row

_PRESETS = (
    ("d48gk", "d96tm", translatable("D48/GK ↔ D96/TM")),
    ("d96tm", "d96geo", translatable("D96/TM ↔ D96 geographic")),
    ("d48gk", "wgs84", translatable("D48/GK ↔ WGS 84 (GPS)")),
    ("d48gk", "d48geo", translatable("D48/GK ↔ D48 geographic (not GPS)")),
)


class SystemsBox(QObject):
    """The rows for the quick choices, From and To, and the height systems."""

    changed = pyqtSignal()
    # Why a quick choice did nothing.
    refused = pyqtSignal(str)

    def __init__(self, form: Form) -> None:
        super().__init__(form)
        self._form, self._crs, self._has_many = form, DeclaredCrs(), False
        # Whether From is what the user picked, not what a CRS or the swap button left there.
        self._is_picked = False
        # From is never remembered: that would guess the next layer's datum.
        self.source, self.target = ChoiceBox(SYSTEMS), ChoiceBox(SYSTEMS, "target")
        self.unlabelled = ChoiceBox([choices.LEAVE, *SYSTEMS], default=choices.LEAVE)
        self.source_height = ChoiceBox([choices.AUTO, *HEIGHTS], default=choices.AUTO)
        self.target_height = ChoiceBox([choices.SAME, *HEIGHTS], default=choices.SAME)
        self.swap = QToolButton()
        self.swap.setText("⇄")
        self.swap.setToolTip(tr("Swap From and To"))
        self.presets = [QPushButton(tr(title)) for *_, title in _PRESETS]
        self._lay_out()
        for button, (one, other, _) in zip(self.presets, _PRESETS):
            button.clicked.connect(partial(self._preset, one, other))
        self.swap.clicked.connect(self._swap)
        self.source.currentIndexChanged.connect(self._picked)
        for box in (self.source, self.target, self.source_height, self.target_height):
            box.currentIndexChanged.connect(self.changed)

    def start(self, subject: Subject, sample: Sample) -> None:
        """Set the boxes for a new input, and forget what was chosen for the previous one."""
        crs = self._crs = sample.declared_crs
        self._has_many = subject.has_many
        self.source.removeItem(self.source.findData(choices.AUTO))
        key = crs.system.key if crs.system else ""
        if isinstance(subject, Dataset):
            # Each layer of the file goes by its own CRS.
            self.source.insertItem(1, choices.label(choices.AUTO), choices.AUTO)
            key = choices.AUTO if key or not sample.is_whole else ""
        self.source.choose(key)
        self._is_picked = False
        for box in (self.unlabelled, self.source_height, self.target_height):
            box.reset()
        if subject.has_many and not self.target.key:
            self.target.choose("d96tm")
        self._form.show_row(self._quick, not subject.has_many)
        title = tr("Without a CRS") if subject.has_many else tr("From")
        self._form.show_row(self._horizontal, True, title)
        self.source.setVisible(not subject.has_many)
        self.unlabelled.setVisible(subject.has_many)
        self.swap.setVisible(not subject.has_many)

    def pick(self, key: str) -> None:
        """Set From to a grid that the user has accepted, and keep To from being the same."""
        previous = self.source_system
        self.source.choose(key)
        self._is_picked = True
        if previous and previous.key != key == self.target.key:
            self.target.choose("")

    @property
    def source_system(self) -> System | None:
        """The system under From, or the input's own if that is “auto”."""
        return self._crs.system if self.source.key == choices.AUTO else self.source.system

    def values(self) -> dict[str, str]:
        """The algorithm's parameters."""
        boxes = {
            **({"UNLABELLED": self.unlabelled} if self._has_many else {"SOURCE": self.source}),
            "TARGET": self.target,
            "SOURCE_HEIGHT": self.source_height,
            "TARGET_HEIGHT": self.target_height,
        }
        return {name: box.key for name, box in boxes.items()}

    def _lay_out(self) -> None:
        self._quick = QWidget()
        grid = QGridLayout(self._quick)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, button in enumerate(self.presets):
            grid.addWidget(button, *divmod(place, 2))
        # The gap keeps the heights' boxes under the systems'.
        gap: Any = QWidget()
        gap.setFixedWidth(self.swap.sizeHint().width())
        policy = self.swap.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.swap.setSizePolicy(policy)
        sources = (self.source, self.unlabelled)
        self._horizontal = row(
            *sources, self.swap, QLabel(tr("To")), self.target, wide=[*sources, self.target]
        )
        heights = (self.source_height, self.target_height)
        self._form.add(tr("Quick choice"), self._quick)
        self._form.add(tr("From"), self._horizontal)
        vertical = row(self.source_height, gap, QLabel(tr("To")), self.target_height, wide=heights)
        self._form.add(tr("Heights from"), vertical)

    def _picked(self, *_: object) -> None:
        self._is_picked = True

    def _swap(self) -> None:
        source = self.source_system
        self.source.choose(self.target.key)
        self.target.choose(source.key if source else "")
        self._is_picked = False

    def _preset(self, one: str, other: str, *_: object) -> None:
        """Set To, from whichever of the two From is. Other notations count as their grid."""
        known = self.source_system
        for found in filter(None, [known] if self._is_picked else [known, self._crs.system]):
            for source, target in ((one, other), (other, one)):
                like = SYSTEMS[source]
                if (found.datum, found.geographic) == (like.datum, like.geographic):
                    if found != known:
                        self.source.choose(found.key)
                    self.target.choose(target)
                    return
        self.refused.emit(
            tr("That quick choice is not for “{system}”. Choose under To.", system=known.label)
            if known
            else tr("First choose the system under From: the numbers cannot tell D48 from D96.")
        )
