"""Each kind of file gives the same counts, or is named with the way to convert it."""

import bz2
import gzip
import io
import lzma

import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

import frontier
from frontier import FrontierError
from frontier.data import limits
from frontier.readers.containers import Upload
from frontier.readers.formats import blocks, text
from tests.readers.test_reading import CLEAN, COUNTS, HMD, VARIANTS, read, same

FRAME = pd.DataFrame(COUNTS.to_frame().to_dict("list"))


def written(write, **options):
    write(content := io.BytesIO(), **options)
    return content.getvalue()


def old_excel():
    book = xlwt.Workbook()
    sheet = book.add_sheet("counts")
    for row, cells in enumerate([FRAME.columns, *FRAME.values.tolist()]):
        for column, cell in enumerate(cells):
            sheet.write(row + 2, column + 1, cell)
    return written(book.save)


LABELLED = FRAME.astype({"sex": "category"})
FILES = {
    "counts.csv.gz": gzip.compress(CLEAN.encode("cp1252")),
    "counts.csv.bz2": bz2.compress(CLEAN.encode()),
    "counts.csv.xz": lzma.compress(CLEAN.encode()),
    "counts.xls": old_excel(),
    "counts.ods": written(FRAME.to_excel, engine="odf", index=False),
    "old.dta": written(LABELLED.to_stata, version=114, write_index=False),
    "new.dta": written(LABELLED.to_stata, version=118, write_index=False),
}


@pytest.mark.parametrize("name", FILES)
def test_formats(name, tmp_path):
    (tmp_path / name).write_bytes(FILES[name])
    counts = frontier.read(tmp_path)
    assert same(counts) and counts.populations == ("Côte",)
    with pytest.raises(FrontierError, match=rf"{name} is .*(damaged|cannot be opened)"):
        read(FILES[name][: len(FILES[name]) // 4], name)


@pytest.mark.parametrize(
    ("name", "content", "step"),
    [
        ("d.rds", gzip.compress(b"X\n\0\0\0\3", mtime=0), r'\.rds.*write.csv\(readRDS\("d.rds"\)'),
        ("d.RData", lzma.compress(b"RDX3\nX\n\0\0\0\3"), r'\.rda.*write.csv\(get\(load\("d.RData"'),
        ("d.pdf", b"%PDF-1.7", "is a PDF"),
    ],
)
def test_files_that_are_named_and_not_read(name, content, step):
    with pytest.raises(FrontierError, match=step):
        read(content, name)


@pytest.mark.parametrize(
    ("name", "limit", "value", "message"),
    [
        ("counts.csv.gz", "MAX_FILE_BYTES", 1000, "at least [\\d,]+ bytes"),
        ("counts.xls", "MAX_BINARY_BYTES", 1000, "at least [\\d,]+ bytes"),
        ("counts.ods", "MAX_CELLS", 400, "at least 258 cells"),
        ("new.dta", "MAX_CELLS", 400, "at least 252 cells"),
    ],
)
def test_limits(name, limit, value, message, monkeypatch):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(FrontierError, match=message):
        read(FILES[name], name)


def outcome(content, block=None, most_codes=blocks._MAX_DISTINCT_IN_SAMPLE):
    with pytest.MonkeyPatch.context() as patch:
        if block:
            patch.setattr(text, "HEADER_CHARACTERS", 250)
            patch.setattr(text, "BLOCK_CHARACTERS", block)
            patch.setattr(blocks, "_MAX_DISTINCT_IN_SAMPLE", most_codes)
        try:
            counts = read(content, "deaths.csv")
        except FrontierError as error:
            return str(error)
    return counts.digest(), counts.notices


LARGE = VARIANTS | {
    "hmd": HMD["Deaths"],
    "repeated header": CLEAN + "\n".join(CLEAN.splitlines()[:1]) + "\n",
    "from r": FRAME.to_csv(sep=" ", index=False, quoting=2),
    "a line break in a cell": CLEAN.replace("Côte", '"Côte\nd, Ivoire"'),
    "a late accent": CLEAN.replace("Côte", "Cote", 30).encode("cp1252"),
}


@pytest.mark.parametrize("name", LARGE)
def test_a_file_in_blocks_reads_as_it_does_whole(name):
    whole = outcome(LARGE[name])
    assert not isinstance(whole, str)
    assert outcome(LARGE[name], 150) == outcome(LARGE[name], 150, most_codes=2) == whole


@given(st.integers(400, len(CLEAN) - 1), st.text(",;\n x-.7", max_size=2), st.integers(1, 300))
def test_so_does_a_damaged_one(place, junk, block):
    content = CLEAN[:place] + junk + CLEAN[place + 1 :]
    assert outcome(content, block, most_codes=3) == outcome(content)


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_TEXT_CELLS", "MAX_COLUMNS"])
def test_the_limits_of_a_large_file(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 5)
    assert "and the limit is 5" in outcome(CLEAN, 150)


def test_a_rare_mark_in_a_long_file_is_not_guessed():
    rows = [f"{1500 + row // 100};{row % 100};5" for row in range(9000)]
    rows[4321] += ".000"
    with pytest.raises(FrontierError, match=r"line 4323: '5.000' could have"):
        frontier.read(Upload("X.csv", "\n".join(["year;age;deaths", *rows]).encode()))


def test_running_out_of_memory_gets_a_message(monkeypatch, cli, tmp_path):
    def exhausted(*_):
        raise MemoryError

    (tmp_path / "counts.csv").write_text(CLEAN)
    monkeypatch.setattr("frontier.data.counts.Counts.frames", exhausted)
    done = cli("data", "show", tmp_path / "counts.csv")
    assert (done.code, "not enough memory" in done.err) == (2, True)
    monkeypatch.setattr(text, "split", exhausted)
    with pytest.raises(FrontierError, match="not enough memory"):
        read(CLEAN)
