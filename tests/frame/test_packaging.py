import json
import os
import subprocess
import sys

from core import ROOT


def test_an_installed_wheel_runs_outside_the_checkout(tmp_path):
    site = tmp_path / "site"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([*install, "--no-compile", "--quiet", "--target", site, ROOT], check=True, timeout=300)
    assert {path.name for path in site.iterdir() if not path.name.endswith("-info")} == {
        *("bin", "countermove_app", "countermove_launcher.py")
    }
    for needed in ("app.py", ".streamlit/config.toml", "pages/home.py", "ui/style.css", "sample_data"):
        assert (site / "countermove_app" / needed).exists()

    (tmp_path / "links.csv").write_text("source,target\na,b\n")
    command = [sys.executable, site / "bin" / "countermove", "inspect", "links.csv", "--json"]
    environment = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, check=True, timeout=120
    )
    assert json.loads(done.stdout)["nodes"] == 2
