"""Keep expressions working that find files through @project_folder, in a copy elsewhere."""

from __future__ import annotations

import re
from collections.abc import Callable

_FOLDER = re.compile(
    r"""(?x)
    (?P<variable> @project_folder\b | var\(\s*'project_folder'\s*\) | file_path\(@project_path\) )
    (?:
        \s*(?:\|\||\+|,)\s*' (?P<name> [/\\][^']* )                  # || '/logo.png'
      | (?P<end> \s*%\] ) (?P<name_in_text> [/\\][^"'<>\[\n]* )?     # [% … %]/logo.png
    )?"""
)


def redirected(text: str, old_folder: str, carry: Callable[[str], str | None]) -> str:
    """`text`, with each file that it seeks from the project's folder still within reach.

    `carry` gets a path from that folder. It returns the path of the file's copy from the new
    folder, or None. Any other file, such as a photo that an attribute names, is sought in
    `old_folder`.
    """

    def replace(match: re.Match[str]) -> str:
        name, rest = match["name"] or match["name_in_text"], match[0][len(match["variable"]) :]
        if match["end"] and not name and text[: match.start()].rstrip().endswith("[%"):
            return match[0]  # a label that only shows the folder
        if name and (new := carry(name.replace("\\", "/"))):
            return match[0].removesuffix(name) + (new.replace("'", "''") if match["name"] else new)
        return "'" + old_folder.replace("'", "''") + "'" + rest

    return _FOLDER.sub(replace, text)
