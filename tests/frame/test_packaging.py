import json
import os
import shutil
import subprocess
import sys

from countermove.paths import ROOT


def test_the_wheel_is_small_and_runs_outside_the_checkout(tmp_path):
    def pip(*words):
        options = ("--no-deps", "--no-build-isolation", "--no-index", "--quiet")
        subprocess.run([sys.executable, "-m", "pip", *words, *options], check=True, timeout=300)

    pip("wheel", "--wheel-dir", tmp_path, ROOT)
    (wheel,), site = tmp_path.glob("*.whl"), tmp_path / "site"
    assert wheel.stat().st_size < 10**7
    pip("install", "--no-compile", "--target", site, wheel)
    assert {path.name for path in site.iterdir() if not path.name.endswith("-info")} == {
        *("bin", "countermove_app", "countermove")
    }
    for needed in ("app.py", ".streamlit/config.toml", "pages/home.py", "ui/style.css", "sample_data"):
        assert (site / "countermove_app" / needed).exists()

    (tmp_path / "links.csv").write_text("source,target\na,b\n")
    command = [shutil.which("countermove", path=site / "bin"), "inspect", "links.csv", "--json"]
    environment = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, check=True, timeout=120
    )
    assert json.loads(done.stdout)["nodes"] == 2
