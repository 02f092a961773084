"""Build the plugin's ZIP with pb_tool, or install it into a QGIS profile.

python tools/package.py zip       writes dist/gktm-VERSION.zip
python tools/package.py deploy    into $QGIS_PROFILE_DIR, or the default profile
"""

from __future__ import annotations

import argparse
import configparser
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def read_ini(name: str) -> configparser.ConfigParser:
    """Read pb_tool.cfg or metadata.txt."""
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(ROOT / name, encoding="utf-8")
    return parser


def build_zip(folder: Path) -> Path:
    """Build the plugin's ZIP in `folder`, and return its path.

    pb_tool works in a scratch copy, because left alone it deploys into the user's profile.
    """
    files = read_ini("pb_tool.cfg")["files"]
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        for name in files["extra_dirs"].split():
            shutil.copytree(
                ROOT / name, source / name, ignore=shutil.ignore_patterns("__py*", ".*")
            )
        for name in ["pb_tool.cfg", *files["python_files"].split(), *files["extras"].split()]:
            (source / name).parent.mkdir(exist_ok=True)
            shutil.copy(ROOT / name, source / name)
        pb_tool = [sys.executable, "-c", "from pb_tool.pb_tool import cli; cli()"]
        options = ["--quick", "--no-docs", "--plugin_path", str(Path(scratch, "plugins"))]
        result = subprocess.run(
            [*pb_tool, "zip", *options],
            cwd=source,
            input="",
            capture_output=True,
            text=True,
            check=False,
        )
        if result.returncode:
            sys.exit(result.stdout + result.stderr)
        folder.mkdir(parents=True, exist_ok=True)
        archive = folder / f"gktm-{read_ini('metadata.txt')['general']['version']}.zip"
        shutil.copy(source / "gktm.zip", archive)
    return archive


def install(archive: Path, profile: Path) -> Path:
    """Unpack `archive` as QGIS's plugin manager does, replacing an earlier version."""
    plugin = profile / "python" / "plugins" / "gktm"
    if plugin.is_symlink() or (plugin / ".git").exists():
        sys.exit(f"{plugin} is a link or a git clone, so it is left alone.")
    shutil.rmtree(plugin, ignore_errors=True)
    with zipfile.ZipFile(archive) as content:
        content.extractall(plugin.parent)
    return plugin


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["zip", "deploy"])
    action, archive = parser.parse_args().action, build_zip(ROOT / "dist")
    print(archive.relative_to(ROOT))
    if action == "deploy":
        data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
        profile = Path(os.environ.get("QGIS_PROFILE_DIR") or data / "QGIS/QGIS3/profiles/default")
        print(f"Installed in {install(archive, profile)}. Enable gktm in the plugin manager.")


if __name__ == "__main__":
    main()
