"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = {
    page.name: blocks
    for page in PAGES
    if (blocks := re.findall(r"```(sh|python)\n(.*?)```", page.read_text(encoding="utf-8"), re.S))
}


@pytest.mark.slow
@pytest.mark.parametrize("page", EXAMPLES)
def test_examples(page, cli, tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    if "hmd" in str(EXAMPLES[page]):
        (tmp_path / "hmd").symlink_to(request.getfixturevalue("shared") / "hmd")
    for language, code in EXAMPLES[page]:
        if language == "python":
            exec(code, {})
            continue
        for line in code.splitlines():
            program, *words = shlex.split(line.split(" > ")[0])
            done = cli(*words)
            assert (program, done.code) == ("frontier", 0), f"{line}\n{done.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_architecture_points_at_code_that_exists():
    text = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    paths = re.findall(r"`((?:frontier|stan|tests|cached_fits)/[\w./]*)`", text)
    named = re.findall(r"`(\w+)`\sin\s`([\w/]+\.(?:py|stan))`", text)
    assert len(paths) > len(named) > 15
    assert [path for path in paths if not (ROOT / path).exists()] == []
    for name, path in named:
        assert re.search(rf"\b{name}\b", (ROOT / path).read_text(encoding="utf-8")), (name, path)
    folders = {f"frontier/{path.parent.name}/" for path in ROOT.glob("frontier/*/__init__.py")}
    assert folders <= set(paths)
