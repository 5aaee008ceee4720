"""Run by `installs.py` in an installed copy: what needs a bundled file, or a library of its own."""

import re
import sys
from importlib.metadata import requires, version
from pathlib import Path

from packaging.version import Version
from streamlit.testing.v1 import AppTest

import frontier
from frontier.system.paths import shipped

assert shipped("app.py").is_relative_to(Path(sys.prefix).resolve())
listed = "\n".join(requires("frontier-mortality"))
bounds = dict(re.findall(r"^([\w-]+).*>=([\d.]+)$", listed, re.M))
assert "pandas" in bounds
for name, bound in bounds.items():
    assert Version(version(name)) == Version(bound), name

for page in ("overview", "methods", "briefing"):
    app = AppTest.from_file(str(shipped("app.py")), default_timeout=600)
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception and not app.error and not app.warning, page

frontier.worksheet("Norway", "worksheet.html")
for ending in ("pptx", "xlsx"):
    frontier.report("anchored-female", "Norway", f"briefing.{ending}")
