"""A change to any code that decides a result changes the key that the result is kept under."""

import shutil
from pathlib import Path

import grimp
import pytest

from frontier.api.assessment import cell_key
from frontier.assessment.backtest import Cell
from frontier.fits.settings import FitSettings
from frontier.store.cache import fit_key
from frontier.system import digests
from tests.simulated import world

ROOT = Path(__file__).parents[2]
GRAPH = grimp.build_graph("frontier", cache_dir=None)
# The public names and a fit's methods lead up to the API, which fitting never calls.
for importer in ("frontier", "frontier.fits.table_methods"):
    for imported in GRAPH.find_modules_directly_imported_by(importer):
        GRAPH.remove_import(importer=importer, imported=imported)
COUNTS = world()[0]

# Fitting imports these for messages, names and places, and no number depends on them.
NO_SAY = {
    "frontier",
    "frontier.data.populations",
    "frontier.data.spans",
    "frontier.system.digests",
    "frontier.export.notebooks",
    "frontier.system.files",
    "frontier.system.paths",
    "frontier.system.processes",
    "frontier.system.progress",
}


def code_behind(module):
    files = []
    for name in sorted({module, *GRAPH.find_upstream_modules(module)} - NO_SAY):
        path = Path(*name.split("."))
        files.append(path / "__init__.py" if (ROOT / path).is_dir() else path.with_suffix(".py"))
    return files


@pytest.fixture
def changes_key(tmp_path, monkeypatch):
    """`changes_key(file, key)` edits a copy of the code, and says whether `key()` moved."""
    for folder in ("frontier", "stan"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.setattr(digests, "PACKAGE", tmp_path / "frontier")
    monkeypatch.setattr(digests, "shipped", lambda name: tmp_path / name)

    def forget():
        digests.model_digest.cache_clear()
        digests.scoring_digest.cache_clear()

    def edit(file, key):
        before = key()
        with (tmp_path / file).open("a") as opened:
            opened.write("\n")
        forget()
        return key() != before

    forget()
    yield edit
    forget()


def test_a_fits_key(changes_key):
    def key():
        return fit_key(COUNTS, FitSettings())

    programs = [path.relative_to(ROOT) for path in (ROOT / "stan").rglob("*.stan")]
    files = code_behind("frontier.inference.fitting") + programs
    assert len(files) > 40
    assert [file for file in files if not changes_key(file, key)] == []
    assert not changes_key("frontier/charts/fits.py", key)


def test_a_scores_key(changes_key):
    def key():
        return cell_key(Cell(FitSettings(), 1999, COUNTS, COUNTS, [2000]))

    files = code_behind("frontier.assessment.backtest")
    assert Path("frontier/life_tables/arithmetic.py") in files
    assert [file for file in files if not changes_key(file, key)] == []
