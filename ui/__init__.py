"""The dashboard over the library: what the pages share, and a folder of panels for each page."""

import sys
from pathlib import Path

# So that `streamlit run app.py` works in a checkout that is not installed. Pages import `ui` first.
_SOURCE_ROOT = Path(__file__).resolve().parent.parent / "core"
if (_SOURCE_ROOT / "countermove").is_dir() and str(_SOURCE_ROOT) not in sys.path:
    sys.path.insert(0, str(_SOURCE_ROOT))
