"""The first release's source, for the aims that are stated against it."""

import io
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from countermove.paths import ROOT

COMMIT = "1e00c8c"


@contextmanager
def first_release() -> Iterator[Path]:
    """A temporary checkout, in which `countermove_launcher.py` runs it."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        yield Path(folder)
