"""The real QGIS programs, with the built ZIP installed in a scratch profile."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

import package


def program(name: str) -> str:
    """The path of one of QGIS's programs."""
    # Debian 12's wrapper passes qgis_process an option that it does not know.
    path = shutil.which(f"{name}.bin") or shutil.which(name)
    if path is None:
        raise FileNotFoundError(f"{name} is not installed")
    return path


class ScratchQgis:
    """A QGIS profile with `archive` installed. Everything that QGIS writes stays in `folder`."""

    def __init__(self, folder: Path, archive: Path) -> None:
        self.folder, self.profile = folder, folder / "profiles" / "default"
        (folder / "runtime").mkdir(mode=0o700, parents=True, exist_ok=True)
        self.environment = {
            **{k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "QGIS_"))},
            "HOME": str(folder),
            "XDG_RUNTIME_DIR": str(folder / "runtime"),
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
            "QT_QPA_PLATFORM": "offscreen",
            "GKTM_MIRROR": "off",
            # QGIS embeds the system's Python, and would be misled by another on the path.
            "PATH": "/usr/bin:/bin",
        }
        is_upgrade = self.profile.exists()
        package.install(archive, self.profile)
        enabled = None if is_upgrade else self.process("plugins", "enable", "gktm")
        if enabled and enabled.returncode:
            raise RuntimeError(enabled.stdout + enabled.stderr)

    def process(
        self, *arguments: str, prefix: Sequence[str] = ()
    ) -> subprocess.CompletedProcess[str]:
        """Run qgis_process, optionally under the command `prefix`."""
        return subprocess.run(
            [*prefix, program("qgis_process"), *arguments],
            env=self.environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=600,
            check=False,
        )

    def desktop(
        self, script: Path, language: str, **variables: str
    ) -> subprocess.CompletedProcess[str]:
        """Start the desktop on a virtual screen. `script` runs in it, and must end it."""
        screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1440x900x24"]
        options = ["--nologo", "--noversioncheck", "--profiles-path", str(self.folder)]
        options += ["--lang", language]
        self._go_offline()
        return subprocess.run(
            [*screen, "timeout", "240", program("qgis"), *options, "--code", str(script)],
            env={**self.environment, "QT_QPA_PLATFORM": "xcb", **variables},
            capture_output=True,
            text=True,
            errors="replace",
            check=False,
        )

    def _go_offline(self) -> None:
        """Switch off the news feed, update checks and font downloads, in every QGIS version."""
        defaults = self.folder / "defaults.ini"
        defaults.write_text(
            "[core]\n"
            "NewsFeed\\httpsfeedqgisorg\\disabled=true\n"
            "httpsfeedqgisorg\\disabled=true\n"
            "[app]\n"
            "news-feed\\items\\httpsfeedqgisorg\\disabled=true\n"
            "plugin_installer\\checkOnStart=false\n"
            "[fonts]\n"
            "downloadMissingFonts=false\n"
            "[plugin-manager]\n"
            "automatically-check-for-updates=false\n"
            "[plugins]\n"
            "automatically-check-for-updates=false\n"
            "[qgis]\n"
            "checkVersion=false\n"
            "allowVersionCheck=false\n"
            "[PythonPlugins]\n"
            "processing=true\n",
            encoding="utf-8",
        )
        self.environment["QGIS_GLOBAL_SETTINGS_FILE"] = str(defaults)
