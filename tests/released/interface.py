"""What programs and links can rely on, read from the running code.

Each release adds a record, named for its version or its commit:
`python -m tests.released.interface > tests/released/NAME.json`. A record is never edited.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import os
import sys
import tempfile
from pathlib import Path
from urllib.parse import parse_qs, urlencode

import pandas as pd
import typer
from streamlit.testing.v1 import AppTest

import frontier
from frontier.cli.main import build, main
from tests.simulated import long_csv, world

ROOT = Path(__file__).parents[2]

GRADUATION_TABLES = (
    "thresholds rates life-table laws by-law plain-spline candidate residuals "
    "splits split-thresholds split-rates diagnostics tests"
)
MEMBERS = {
    "Counts": "populations sexes years ages deaths exposure open_ages source simulated notices "
    "releases lower_open_ages select to_frame to_xarray",
    "Fit": "populations sex years ages settings diagnostics description source simulated "
    "data_digest versions notices last_observed of_sex to_xarray",
    "Graduation": "population years validation_year verdict explanation "
    + GRADUATION_TABLES.replace("-", "_"),
}
TABLE_COMMANDS = [
    "data add counts.csv",
    "data list",
    "data show counts.csv",
    "data show counts.csv --summary",
    "data template",
    "empirical",
    "contributions",
    "contributions --data practice",
    "improvement",
    "record",
    "fit --ages 60-80",
    "cache list",
    "table fit.nc deviations",
    "table fit.nc deviations --years 1990",
    "table fit.nc frontier",
    "table fit.nc rates",
    "table fit.nc rates --data counts.csv",
    "table fit.nc life-expectancy",
    "table fit.nc benchmark",
    "table fit.nc residuals",
    "table fit.nc diagnostics",
    *(
        f"table latest {table} --populations JPN --years 2021"
        for table in [
            "rates",
            "life-table",
            "life-table --cohort",
            "qx-grid",
            "improvement",
            "annuity",
            "disparity",
            "sex-gap",
            "shocks",
            "lag",
            "lag-by-age",
            "life-expectancy --draws 2",
            "life-expectancy --scenario keeps-gap",
        ]
    ),
    "compare fit.nc --populations A --scenario long-term:1",
    *(f"assess fit.nc --by {by}" for by in ("population", "age", "horizon")),
    "backtest --variants lee-carter --origins 1999 --horizon 3",
    *(
        f"graduate --populations A --sex male --table {table}"
        for table in GRADUATION_TABLES.split()
    ),
    "life-table --populations A --years 2000",
    "experiment chance",
    "experiment smoothing",
    "experiment forecasts",
]
# Besides every page and tab: the links that bring out further controls, or set one.
FURTHER_LINKS = [
    "overview?fit=Shipped:+anchored-male&pick=Norway&pick=Japan&present=true",
    "empirical?data=Practice+(simulated)&sex=Males&years=1970&years=2000&populations=Japan",
    "improvement?slopes=true&ages=20&ages=80",
    "fit?variant=quadratic&method=Exact+(NUTS)&limit=60&seed=7&exclude=1990",
    "forecasts?country=Norway&ahead=10&at_age=65&kind=Cohort&compare=Japan",
    "comparison?group_tested=Nordic&origin=2000&score=CRPS+of+the+log+rate&by=Age",
    "graduation?data=Practice+(simulated)&last_year=2015&length=2&crossover=true",
    "graduation?view=Old+ages&shipped_years=2017-2019&law=Logistic&threshold=95",
    "life_table?data=Practice+(simulated)&rates=One+year&convention=HMD&table_year=2000",
    "forecasts?scenario=Assume+it+catches+up&catch_up=2060",
    "forecast_tables?view=Life+table&kind=Cohort&born=1970",
    "overlay?fits=Shipped:+anchored-male&measure=Annuity&interest=2.0",
    "briefing?country=Norway&one_sex=true&briefing_ahead=20",
    "lessons?country=Norway&hide_answers=true",
]


def parameters(function):
    """Each parameter's kind, and its default if that is a plain value."""
    found = {}
    for name, parameter in inspect.signature(function).parameters.items():
        found[name] = parameter.kind.name.lower()
        if callable(parameter.default) and parameter.default is not parameter.empty:
            found[name] += " = a function"
        elif parameter.default is not parameter.empty:
            found[name] += f" = {parameter.default!r}"
    return found


def python_api():
    """The parameters of each public name. An attribute has none."""
    found = {}
    for name in frontier.__all__:
        public = getattr(frontier, name)
        found[name] = parameters(public) if inspect.isfunction(public) or name == "Counts" else {}
    for name, members in MEMBERS.items():
        kind = getattr(frontier, name)
        fields = [field.name for field in dataclasses.fields(kind)]
        for member in members.split():
            if inspect.isfunction(getattr(kind, member, None)):
                found[f"{name}.{member}"] = parameters(getattr(kind, member))
            elif member in fields or hasattr(kind, member):
                found[f"{name}.{member}"] = {}
    fit = frontier.load_fit("paper-quadratic")
    parts = {
        "settings": fit.settings,
        "diagnostics": fit.diagnostics,
        "diagnostics.sampling": fit.diagnostics.sampling,
    }
    for name, part in parts.items():
        found |= {f"Fit.{name}.{field}": {} for field in vars(part)}
    return found


def command_options(command=None, path="frontier"):
    """How each command's flags and numbered arguments are used."""
    command = command or typer.main.get_command(build())
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = {}
    for each in command.params:
        usage = "required" if each.required else f"default {each.default!r}"
        if each.multiple or each.nargs == -1:
            usage += ", repeatable"
        names = [f"argument {arguments.index(each) + 1}"] if each in arguments else each.opts
        options |= dict.fromkeys(names, usage)
    found = {path: options}
    for name, child in getattr(command, "commands", {}).items():
        found |= command_options(child, f"{path} {name}")
    return found


def command_columns(lines):
    """The columns that each line prints. It writes to the working folder and the library."""
    counts = world(years=25, ages=(0, 99), sexes=("female", "male"))[0]
    Path("counts.csv").write_text(long_csv(counts))
    frontier.save_fit(frontier.fit(counts, years="1980-1999", ages="60-90"), "fit.nc")
    found = {}
    for line in lines:
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
            main(line.split())
        assert out.getvalue(), f"`frontier {line}` printed nothing"
        found[line] = list(pd.read_csv(io.StringIO(out.getvalue())))
    return found


def follow(link):
    route, _, query = link.partition("?")
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params = parse_qs(query)
    app.switch_page(f"pages/{route}.py").run()
    assert not app.exception, app.exception[0].stack_trace
    return app


def query_parameters(app):
    """The names under which the page's controls stand in the URL."""
    keys = {getattr(getattr(node, "proto", None), "query_param_key", "") for node in app._tree}
    for block in app.get("tab_container"):
        keys.add(block.proto.tab_container.query_param_key)
    return sorted(keys - {""})


def link_effects(link):
    """A link's query parameters, and the value that it gives to each one that it sets."""
    app = follow(link)
    wanted = parse_qs(link.partition("?")[2])
    return {
        "parameters": query_parameters(app),
        "sets": {key: repr(app.session_state[key]) for key in wanted if key in app.session_state},
    }


def links():
    for path in sorted((ROOT / "pages").glob("[a-z]*.py")):
        yield path.stem
        app = follow(path.stem)
        for block in app.get("tab_container"):
            key = block.proto.tab_container.query_param_key
            yield from (f"{path.stem}?{urlencode({key: tab.label})}" for tab in app.tabs)
    yield from FURTHER_LINKS


def record():
    found = {
        "python": python_api(),
        "options": command_options(),
        "links": {link: link_effects(link) for link in links()},
    }
    return found | {"columns": command_columns(TABLE_COMMANDS)}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        os.environ["FRONTIER_HOME"] = folder
        json.dump(record(), sys.stdout, indent=1)
    print()
