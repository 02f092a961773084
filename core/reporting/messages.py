"""Translate messages without Qt, and quote the user's own text in them safely."""

from __future__ import annotations

from collections.abc import Callable, Iterable

_translate: Callable[[str], str] = str


def set_translator(translate: Callable[[str], str] | None) -> None:
    """Send every message through `translate`; None restores English."""
    global _translate
    _translate = translate or str


def tr(template: str, /, **values: object) -> str:
    """Translate `template`, and put `values` into its {fields}."""
    text = _translate(template)
    return text.format(**values) if values else text


def translatable(template: str) -> str:
    """Mark a constant for translation; `tr` translates it where it is shown."""
    return template


def quoted(value: object, limit: int = 300) -> str:
    """The user's text in quotes, on one line, with no control characters."""
    text = str(value)
    if len(text) > limit:
        text = text[: limit // 2] + "…" + text[-limit // 2 :]
    return tr("“{text}”", text=printable(text))


def printable(text: str) -> str:
    """The text with escapes for its control characters, and for bytes that are no UTF-8."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def listed(values: Iterable[object], limit: int = 10) -> str:
    """The first `limit` of `values`, comma-separated."""
    items = [str(value) for value in values]
    return ", ".join(items[:limit]) + (", …" if len(items) > limit else "")


def number(value: float) -> str:
    """A coordinate for a message: ten significant digits, no trailing zeros."""
    return f"{value:.10g}"


def feature_name(fid: int) -> str:
    """What a message calls the feature with this id."""
    return tr("Feature {id}", id=fid)
