"""Zips and folders of every HMD layout, and the limits."""

import zipfile

import numpy as np
import pytest

import frontier
from frontier import FrontierError
from frontier.data import limits
from tests.simulated import hmd_text, world

COUNTS = world(2, 3, (0, 6), sexes=("female", "male"), size=3e7)[0]
CODES, KINDS = ("AAA", "BBB"), ("Deaths", "Exposures")
DECOY = hmd_text(world(1, 3, (0, 6), sexes=("female", "male"))[0], "Exposures")


def bulk(kind):
    first, second = (hmd_text(COUNTS, kind, row, code=code) for row, code in enumerate(CODES))
    return first + second.split("\n", 3)[3]


def each(pattern):
    return {
        pattern.format(code, kind): hmd_text(COUNTS, kind, row)
        for row, code in enumerate(CODES)
        for kind in KINDS
    }


LAYOUTS = {
    "by country": each("{}/STATS/{}_1x1.txt")
    | {
        "AAA/STATS/cExposures_1x1.txt": DECOY,
        "AAA/STATS/Mx_1x1.txt": DECOY,
        "AAA/InputDB/AAAdeath.txt": "x",
    },
    "older bulk": each("hmd/{1}_1x1/{0}.{1}_1x1.txt")
    | {"c/AAA.cExposures_1x1.txt": DECOY, "README.txt": "Hello"},
    "bulk since 2025": {f"top/{kind}/{kind}_1x1.txt": bulk(kind) for kind in KINDS}
    | {"top/cExposures_1x1.txt": DECOY},
}


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return path


@pytest.mark.parametrize("layout", LAYOUTS)
def test_zips_and_their_unpacked_folders(layout, tmp_path):
    archive = zipped(tmp_path / "hmd.zip", LAYOUTS[layout])
    zipfile.ZipFile(archive).extractall(tmp_path / "folder")
    for source in (archive, tmp_path / "folder"):
        counts = frontier.read(source)
        assert counts.populations == CODES
        np.testing.assert_array_equal(counts.deaths[:, :2], COUNTS.deaths)
        np.testing.assert_array_equal(counts.exposure[:, :2], COUNTS.exposure)
        assert frontier.read(source, populations="BBB").populations == ("BBB",)


def test_lowered_limits_reach_the_threads_that_parse(tmp_path, monkeypatch):
    (path := tmp_path / "AAA.Exposures_1x1.txt").write_text(DECOY)
    monkeypatch.setattr(limits, "MAX_CELLS", 200)
    assert frontier.read(path).populations == ("AAA",)
    with limits.scaled(0.5), pytest.raises(FrontierError, match="105 cells, and the limit is 100"):
        frontier.read(path)


def test_cohort_exposures_are_refused(tmp_path):
    (path := tmp_path / "AAA.cExposures_1x1.txt").write_text(DECOY)
    with pytest.raises(FrontierError, match="birth cohort"):
        frontier.read(path)


def test_a_zip_writes_nothing(tmp_path, monkeypatch):
    (tmp_path / "in").mkdir()
    monkeypatch.chdir(tmp_path / "in")
    archive = zipped(tmp_path / "in" / "a.zip", each("../{}.{}_1x1.txt"))
    assert frontier.read(archive).populations == CODES
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.zip", "in"]


def test_a_truncated_zip(tmp_path):
    archive = zipped(tmp_path / "a.zip", LAYOUTS["older bulk"])
    archive.write_bytes(archive.read_bytes()[:-200])
    with pytest.raises(FrontierError, match=r"a.zip is damaged or truncated"):
        frontier.read(archive)


@pytest.mark.parametrize(
    ("limit", "said"),
    [
        ("MAX_UNPACKED_BYTES", "unpack to"),
        ("MAX_MEMBERS", "members"),
    ],
)
def test_the_limits_of_a_zip(limit, said, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(FrontierError, match=f"{said}.*the limit is 3"):
        frontier.read(zipped(tmp_path / "a.zip", LAYOUTS["older bulk"]))
