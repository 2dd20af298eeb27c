import os
import runpy
import subprocess
import sys

import pytest
from numba.core.caching import IndexDataCacheFile

SOURCE = "from countermove.solving.kernel import kernel\n\n@kernel\ndef double(x):\n    return 2 * x\n"


@pytest.fixture
def module(tmp_path):
    path = tmp_path / "doubling.py"
    path.write_text(SOURCE, "utf-8")
    return path


def comes_from_cache(module):
    double = runpy.run_path(str(module), run_name=__name__)["double"]
    assert double(21) == 42
    return bool(double.stats.cache_hits)


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_truncated_cache_file_is_compiled_afresh_and_mended(module, ending):
    assert [comes_from_cache(module), comes_from_cache(module)] == [False, True]
    (file,) = module.parent.rglob(f"*.{ending}")
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    assert [comes_from_cache(module), comes_from_cache(module)] == [False, True]


def test_a_writer_that_is_ended_halfway_leaves_no_old_code_listed(module, monkeypatch):
    comes_from_cache(module)
    module.write_text(SOURCE.replace("2 * x", "x * 3 + 0"), "utf-8")
    with monkeypatch.context() as patch:
        patch.setattr(IndexDataCacheFile, "_save_data", None)
        runpy.run_path(str(module), run_name=__name__)["double"](21)
    assert runpy.run_path(str(module), run_name=__name__)["double"](21) == 63


@pytest.mark.skipif(sys.platform == "win32", reason="no variable moves the user's cache folder")
def test_kernels_run_with_no_folder_to_write_to(module):
    # A file in a folder's place stops even the superuser.
    blocked = module.with_name("__pycache__")
    blocked.touch()
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(blocked))
    script = "from doubling import double; print(double(21), double.stats.cache_path)"
    environment = os.environ | nowhere
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=module.parent, env=environment, capture_output=True, timeout=120
    )
    assert (done.stdout.split(), done.stderr) == ([b"42", b"None"], b"")
