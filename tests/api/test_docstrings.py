"""Every public function, class and method is documented, and its examples run."""

import doctest
import inspect
import re
from enum import Enum

import pytest

import frontier
from tests.readers.mock_site import mock_site


def public_objects():
    for name in frontier.__all__:
        found = getattr(frontier, name)
        yield name, found
        if inspect.isclass(found) and not issubclass(found, Enum):
            for member, method in inspect.getmembers(found, inspect.isfunction):
                if not member.startswith("_"):
                    yield f"{name}.{member}", method


PUBLIC = dict(public_objects())


def section(docstring, title):
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", docstring, re.M | re.S)
    return found[1] if found else ""


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_parameters_and_result_are_documented(name):
    docstring = inspect.getdoc(PUBLIC[name])
    headings = re.findall(r"^\*?(\w[\w, \n]*?)(?: :.*)?$", section(docstring, "Parameters"), re.M)
    documented = set(re.findall(r"\w+", " ".join(headings)))
    assert documented == set(inspect.signature(PUBLIC[name]).parameters) - {"self"}
    assert section(docstring, "Returns").strip()


@pytest.mark.parametrize("name", PUBLIC)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = section(inspect.getdoc(PUBLIC[name]), "Examples")
    test = doctest.DocTestParser().get_doctest(examples, {}, name, None, None)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    with mock_site() as site:
        monkeypatch.setenv("EUROSTAT_URL", site.url)
        failed, attempted = runner.run(test, out=report.append)
    assert attempted > 1 and not failed, "".join(report)
