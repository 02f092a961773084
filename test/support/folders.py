"""Compare a folder before and after a run."""

import hashlib


def snapshot(folder):
    """Every file and folder, hidden ones too, with a digest of its content."""
    return {
        str(path.relative_to(folder)): path.is_file()
        and hashlib.sha256(path.read_bytes()).hexdigest()
        for path in folder.rglob("*")
        if not path.name.endswith(("-wal", "-shm"))
    }
