"""Where the files that are not part of the package are: the dashboard and the sample data."""

from pathlib import Path

# The folder that `countermove` is imported from: core/ in a checkout, else site-packages.
SOURCE_ROOT = Path(__file__).resolve().parent.parent

_INSTALLED = SOURCE_ROOT / "countermove_app"
# Holds app.py, pages/, ui/ and sample_data/.
ROOT = _INSTALLED if _INSTALLED.is_dir() else SOURCE_ROOT.parent
