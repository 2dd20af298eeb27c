import json
import os
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

from countermove.paths import ROOT, SOURCE_ROOT

settings.register_profile(
    "quick", max_examples=40, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")
# The processes that tests start run this checkout, whatever is installed.
os.environ["PYTHONPATH"] = str(SOURCE_ROOT)
# Nor does each of their servers set about compiling everything.
os.environ["COUNTERMOVE_COMPILE_AHEAD"] = "0"


@pytest.fixture(scope="session", autouse=True)
def own_store(tmp_path_factory):
    """No test touches the user's own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COUNTERMOVE_DATA", str(tmp_path_factory.mktemp("store")))
        yield


@pytest.fixture(scope="session")
def shared_data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the third-party data folder is not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def countermove():
    """Runs the command. With --json and success, the parsed output is the result's `json`."""

    def run(*arguments, cwd=None):
        command = [sys.executable, "-m", "countermove", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, cwd=cwd)
        assert "Traceback" not in done.stderr, done.stderr
        done.json = json.loads(done.stdout) if "--json" in arguments and not done.returncode else None
        return done

    return run
