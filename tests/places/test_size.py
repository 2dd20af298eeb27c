import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

from countermove.paths import ROOT


def test_the_wheel_stays_under_10_mb_and_its_data_under_6(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        data = [each for each in archive.infolist() if "/sample_data/" in each.filename]
    assert {"world.npz", "places.npz"} <= {Path(each.filename).name for each in data}
    assert sum(each.compress_size for each in data) < 6e6
    assert Path(wheel).stat().st_size < 10e6
