"""Scan the built ZIP with Bandit and detect-secrets, as the QGIS plugin repository does.

python tools/security_scan.py            fails on a finding that has no recorded reason
python tools/security_scan.py --renew    first brings .secrets.baseline up to date

The commands follow plugins/security_scanner.py of qgis/QGIS-Plugins-Website. This is stricter:
it runs all of Bandit's rules, and a scanner that breaks down fails instead of passing.
"""

from __future__ import annotations

import argparse
import configparser
import json
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import package

BANDIT, BASELINE = ".bandit", ".secrets.baseline"
# Of the rules that the repository lets an upload skip, those for XML and SQL.
SKIPPABLE = {*(f"B{number}" for number in (*range(313, 321), *range(405, 410))), "B608"}


def unpack(folder: Path) -> Path:
    """Build the ZIP and unpack it below `folder`. Returns the folder that holds `gktm`."""
    with zipfile.ZipFile(package.build_zip(folder)) as archive:
        archive.extractall(folder / "unpacked")
    return folder / "unpacked"


def _run(tool: str, *arguments: str, cwd: Path) -> subprocess.CompletedProcess[str]:
    command = [str(package.ROOT / ".venv-lint" / "bin" / tool), *arguments]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)


def _bandit(unpacked: Path, *options: str) -> list[dict[str, Any]]:
    """Run Bandit, which finds the ZIP's .bandit by itself, and return its findings."""
    result = _run("bandit", "-r", "gktm", "-f", "json", "--quiet", *options, cwd=unpacked)
    report = json.loads(result.stdout or "{}")
    if "results" not in report or report["errors"]:
        sys.exit(f"Bandit could not scan: {result.stderr}{report.get('errors', '')}")
    return report["results"]


def bandit_faults(unpacked: Path) -> Iterator[str]:
    """Describe Bandit's findings, and the rules that .bandit should not skip."""
    for found in _bandit(unpacked):
        yield "{filename}:{line_number}: {test_id} {issue_text}".format(**found)

    text = (unpacked / "gktm" / BANDIT).read_text(encoding="utf-8")
    settings = configparser.ConfigParser()
    settings.read_string(text)
    skipped = settings["bandit"]["skips"].split(",")
    (unpacked / "gktm" / BANDIT).unlink()
    needed = {found["test_id"] for found in _bandit(unpacked, "-t", ",".join(skipped))}
    for rule in skipped:
        if rule not in SKIPPABLE:
            yield f"{BANDIT}: {rule} may not be skipped; mend the code"
        elif rule not in needed:
            yield f"{BANDIT}: {rule} finds nothing, so do not skip it"
        elif f"\n# {rule} " not in text:
            yield f"{BANDIT}: {rule} has no reason"


def detect_secrets(unpacked: Path) -> dict[str, Any]:
    """Run detect-secrets, offline, and return the baseline as it would be now."""
    baseline = Path("gktm", BASELINE)
    options = ["--all-files", "--no-verify", "--baseline", str(baseline)]
    options += ["--exclude-files", r"metadata\.txt", "--exclude-files", r"\.secrets\.baseline"]
    result = _run("detect-secrets", "scan", *options, ".", cwd=unpacked)
    if result.returncode:
        sys.exit(f"detect-secrets could not scan: {result.stderr}")
    # It reports by rewriting the baseline.
    return json.loads((unpacked / baseline).read_text(encoding="utf-8"))


def _entries(baseline: dict[str, Any]) -> dict[tuple[str, str], dict[str, Any]]:
    """A baseline's findings by file and digest, since line numbers move."""
    results = baseline["results"].items()
    return {(file, entry["hashed_secret"]): entry for file, found in results for entry in found}


def renewed(recorded: dict[str, Any], current: dict[str, Any]) -> dict[str, Any]:
    """The `current` baseline with the recorded reasons, which follow a value to another file."""
    reasons = {digest: entry.get("reason", "") for (_, digest), entry in _entries(recorded).items()}
    for (_, digest), entry in _entries(current).items():
        entry["reason"] = reasons.get(digest, "")
        if entry["reason"]:
            entry["is_secret"] = False
    return current


def baseline_faults(recorded: dict[str, Any], current: dict[str, Any]) -> Iterator[str]:
    """Describe the findings without a recorded reason, and the records without a finding."""
    known, found = _entries(recorded), _entries(current)
    for key, entry in found.items():
        if not known.get(key, {}).get("reason"):
            yield (
                "{filename}:{line_number}: {type}. ".format(**entry)
                + f"If it is no secret, run `make baseline` and give its reason in {BASELINE}."
            )
    for file, _ in known.keys() - found.keys():
        yield f"{BASELINE}: a finding in {file} is gone. Run `make baseline`."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--renew", action="store_true")
    renew, path = parser.parse_args().renew, package.ROOT / BASELINE
    recorded = json.loads(path.read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as scratch:
        unpacked = unpack(Path(scratch))
        current = detect_secrets(unpacked)
        if renew:
            recorded = renewed(recorded, current)
            path.write_text(json.dumps(recorded, indent=2) + "\n", encoding="utf-8")
        faults = [*baseline_faults(recorded, current), *bandit_faults(unpacked)]
    if faults:
        sys.exit("\n".join(faults))
    print("Bandit and detect-secrets find nothing in the ZIP that lacks a recorded reason.")


if __name__ == "__main__":
    main()
