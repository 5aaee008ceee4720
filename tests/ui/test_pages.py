"""Every view of every page, with an empty library, with data, and with odd selections."""

import re
import shlex
from pathlib import Path

import altair as alt
import pytest
from streamlit.testing.v1 import AppTest

import frontier
from frontier.fits.settings import FitSettings
from frontier.store import shipped
from frontier.store.cache import FitCache
from frontier.store.library import Library
from frontier.store.names import Names
from frontier.ui import classroom, jobs, shell, show
from tests.simulated import long_csv, world

ROOT = Path(__file__).parents[2]
PAGES = sorted(path.stem for path in (ROOT / "pages").glob("[a-z]*.py"))
WITHOUT_CHARTS = ("data", "fit", "methods")
NAMES = ["<script>", "**x**", "=1+1"]


@pytest.fixture(autouse=True)
def figures(monkeypatch, streamlit_app):
    """The figures that were drawn."""
    drawn, real = [], show.figure
    monkeypatch.setattr(
        show, "figure", lambda figure, *a, **k: drawn.append(figure) or real(figure, *a, **k)
    )
    return drawn


@pytest.fixture
def library():
    counts = world(years=25, ages=(0, 99), names=NAMES, sexes=("female", "male"))[0]
    counts.deaths[2, :, 15:] = counts.exposure[2, :, 15:] = float("nan")
    frontier.add_data(counts)


def opened(page, **state):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    for key, value in state.items():
        app.session_state[key] = value
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception, app.exception[0].stack_trace
    return app


def views(page, **state):
    first = opened(page, **state)
    yield first
    for tab in list(first.tabs)[1:]:
        yield opened(page, **state, **{"lesson" if page == "lessons" else "view": tab.label})


def warnings(app):
    return [re.sub("[\\\\\u2060]", "", box.value) for box in app.warning]


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_with_an_empty_library_every_chart_is_whole(page, figures, cli):
    assert [said for app in views(page) for said in warnings(app)] == []
    assert figures or page in WITHOUT_CHARTS
    for figure in figures:
        whole = figure.standalone()
        alt.LayerChart.from_dict(
            whole | {"datasets": {name: rows[:2] for name, rows in whole["datasets"].items()}}
        )
        assert figure.title and "Source: " in figure.source_line
        assert any("tooltip" in layer.get("encoding", {}) for layer in figure.spec["layer"])
        assert figure.svg().count("<path") > 3
        assert figure.tables
        assert all("python" in table.attrs and "command" in table.attrs for table in figure.tables)


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [
        "empirical",
        "improvement",
        "deviations",
        "forecasts",
        "forecast_tables",
        "overlay",
        "benchmark",
        "graduation",
        "life_table",
        "lessons",
    ],
)
def test_the_code_shown_gives_the_charts_numbers(page, figures, cli):
    list(views(page))
    tables = {table.attrs["command"]: table for figure in figures for table in figure.tables}
    assert tables
    for command, table in tables.items():
        last = table.select_dtypes("number").columns.drop("last_observed", errors="ignore")[-1]
        for again in (eval(table.attrs["python"]), cli(*shlex.split(command)[1:]).table()):
            assert len(again) >= len(table)
            if "probability" not in table:  # the chart rescales these to one law
                assert again[last].iloc[table.index].to_numpy() == pytest.approx(
                    table[last].to_numpy(), rel=1e-5
                )


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_with_a_library_and_an_own_fit(page, library, figures, home):
    frontier.fit()
    (key,) = (path.stem for path in (home / "fits").glob("*.nc"))
    assert [said for app in views(page, fit=key) for said in warnings(app)] == []
    assert figures or page in WITHOUT_CHARTS
    assert not any(figure.simulated for figure in figures) or page == "lessons"


NOBODY = "No population is selected"
NO_DATA = "=1+1 has no female data"
ONE_YEAR = "A graduation needs at least two years"
# A selection, and the pages that must explain it. All others must show no warning.
ODD_SELECTIONS = [
    ({"populations": []}, dict.fromkeys(["empirical", "improvement", "fit", "comparison"], NOBODY)),
    ({"populations": ["**x**"]}, {}),
    (
        {"years": (1990, 1990), "length": 1},
        {"improvement": "A slope needs 3 years", "graduation": ONE_YEAR, "life_table": ONE_YEAR},
    ),
    ({"ages": (70, 70)}, {}),
    ({"years": (2000, 2004)}, {"comparison": NO_DATA}),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", ["empirical", "improvement", "fit", "comparison", "graduation", "life_table"]
)
@pytest.mark.parametrize(("state", "explained"), ODD_SELECTIONS)
def test_odd_selections(page, state, explained, library):
    found = {warning for app in views(page, **state) for warning in warnings(app)}
    if page in explained:
        (warning,) = found
        assert warning.startswith(explained[page])
    else:
        assert found == set()


@pytest.mark.parametrize("page", ["empirical", "improvement"])
def test_a_population_without_the_years_is_named(page, library, figures):
    opened(page, years=(2000, 2004))
    assert "=1+1 has no data for 2000-2004." in figures[0].table.attrs["notices"]


@pytest.mark.parametrize(
    ("page", "views_that_say_so", "charts"),
    [
        ("overview", [True], 0),
        ("deviations", [True, True, False], 0),
        ("benchmark", [True], 0),
        ("briefing", [True] * 5, 4),
        ("forecasts", [False] * 4, 2),
    ],
)
def test_a_fit_without_a_frontier(page, views_that_say_so, charts, figures):
    def says_so(app):
        return any("no frontier" in box.value for box in [*app.warning, *app.info, *app.caption])

    assert [says_so(app) for app in views(page, fit="paper-independent")] == views_that_say_so
    assert len(figures) == charts


@pytest.mark.parametrize("view", ["Sex gap", "Shocks"])
def test_a_view_that_a_fit_lacks_points_to_one_that_has_it(view, figures):
    app = opened("forecasts", fit="anchored-male", view=view)
    assert (warnings(app), figures, "latest" in app.info[-1].value) == ([], [], True)


def test_the_app_opens_on_latest_and_shows_the_chosen_sex(figures):
    for sex in ("female", "male"):
        assert opened("forecasts", sex=sex).selectbox(key="fit").value == "latest"
        assert set(figures[-1].table["sex"]) == {sex}


@pytest.mark.parametrize("page", ["forecasts", "forecast_tables"])
def test_a_scenario_is_labelled_in_every_view(page, figures):
    for app in views(page, fit="anchored-male", scenario="keeps-gap", country="SWE", ahead=5):
        if app.session_state["view"] not in ("Sex gap", "Shocks"):
            (said,) = (box.value for box in app.info if box.value.startswith("Assumption"))
            assert "Against the forecast" in said
    assert figures
    assert all(figure.heading.startswith("Assumption: ") for figure in figures)


def test_any_age_can_be_chosen(figures):
    opened("forecasts", view="Death rates", show_ages=list(range(60, 71)))
    assert figures[-1].table["age"].nunique() == 11
    opened("forecasts", at_age=37)
    assert set(figures[-1].table["age"]) == {37}


@pytest.mark.slow
@pytest.mark.parametrize("page", ["graduation", "life_table"])
def test_a_graduation_shows_its_verdict(page, hmd, figures):
    frontier.add_data(hmd("USA"))
    state = {"country": "USA", "last_year": 2022}
    assert "Pooled weights" in opened(page, **state).success[0].value
    assert "Verdict: do not trust" in opened(page, **state, weights="paper").error[0].value
    assert "do not trust" in figures[-1].source_line


def test_every_page_has_a_route_and_draws_nothing_on_import():
    routes = [name for section in shell._PAGES.values() for name in section]
    assert sorted(routes) == PAGES
    files = [str(ROOT / "pages" / f"{page}.py") for page in PAGES]
    app = AppTest.from_string(f"import runpy\nfor file in {files}: _ = runpy.run_path(file)")
    assert (list(app.run().exception), len(app.main), len(app.sidebar)) == ([], 0, 0)


def test_the_methods_page_is_the_manuals():
    manual = (ROOT / "docs" / "models.md").read_text(encoding="utf-8")
    shown = [f"## {app.session_state['view']} {app.markdown[0].value}" for app in views("methods")]
    assert " ".join(shown).split() == manual[manual.index("\n## ") :].split()
    assert "](" not in " ".join(shown), "a link to a file leads nowhere in the app"


@pytest.mark.slow
def test_practice_data_are_marked(figures):
    for page in ("empirical", "graduation"):
        list(views(page, data="practice"))
    assert all(
        figure.heading.startswith("Simulated") and "simulated" in set(figure.table["data"])
        for figure in figures
    )
    assert "SIMULATED" in figures[0].svg()


def test_the_pandemic_years_get_a_shock_or_are_suggested_for_leaving_out(hmd):
    frontier.add_data(hmd("SWE,NOR"))
    app = opened("fit", years=(1990, 2021))
    assert (warnings(app), "will have a passing shock" in app.info[0].value) == ([], True)
    app = opened("fit", years=(1990, 2021), variant="lee-carter")
    next(button for button in app.button if button.label == "Leave out 2020-2021").click().run()
    assert (app.session_state["exclude"], warnings(app)) == ("2020-2021", [])


def test_a_classroom_refuses_a_large_fit(monkeypatch, tmp_path):
    monkeypatch.setenv(classroom.FOLDER_VARIABLE, str(tmp_path / "room"))
    monkeypatch.setattr(classroom, "MAX_CELLS", 1000)
    with pytest.raises(
        frontier.FrontierError, match="2,400 cells, and a shared server takes 1,000"
    ):
        jobs.start_fit(world()[0], FitSettings())


def test_a_path_that_cannot_be_read_is_explained(tmp_path):
    app = opened("data", view="From a path")
    app.text_input[0].set_value(str(tmp_path / "nothing.csv")).run()
    (warning,) = warnings(app)
    assert warning.startswith("There is no file or folder")


def test_a_path_may_come_in_the_quotes_that_windows_puts_round_it(tmp_path):
    (path := tmp_path / "my counts.csv").write_text(long_csv(world()[0]))
    app = opened("data", view="From a path")
    app.text_input[0].set_value(f'"{path}"').run()
    assert [heading.value for heading in app.subheader] == ["What was understood"]


@pytest.mark.parametrize("how", ["address", "proxy"])
def test_a_server_that_others_may_reach_is_a_classroom_unasked(how, library, streamlit_app, home):
    frontier.fit()
    assert len(opened("overview").selectbox(key="fit").options) > len(shipped.fit_names())
    assert "Data library" in opened("empirical").selectbox(key="data").options
    if how == "address":
        streamlit_app.options["server.address"] = "0.0.0.0"
    else:
        streamlit_app.headers["X-Forwarded-For"] = "192.0.2.7"
    app = opened("data", view="Library")
    assert [tab.label for tab in app.tabs] == ["Upload", "Library"]
    assert not app.dataframe and "Classroom mode is on" in app.caption[1].value
    assert "Data library" not in opened("empirical").selectbox(key="data").options
    assert len(opened("overview").selectbox(key="fit").options) == len(shipped.fit_names())


def test_no_page_reads_the_library_for_a_visitor_who_may_not_see_it(
    library, streamlit_app, monkeypatch
):
    streamlit_app.options["server.address"] = None
    monkeypatch.delattr(Library, "entries")  # which every reading starts with
    for page in PAGES:
        opened(page)


def test_a_visit_stays_the_users_while_its_browser_connects_again(streamlit_app):
    app = opened("data")
    streamlit_app.headers = {}
    assert "From a path" in [tab.label for tab in app.run().tabs]


def test_a_classroom_hides_paths_the_library_and_other_peoples_fits(library, monkeypatch, tmp_path):
    frontier.fit()
    # Another visitor's fit lies in the room's own cache.
    FitCache(tmp_path / "room" / "fits").fit(world()[0], FitSettings())
    monkeypatch.setenv(classroom.FOLDER_VARIABLE, str(tmp_path / "room"))
    assert [tab.label for tab in opened("data").tabs] == ["Upload", "Library"]
    listed = opened("data", view="Library")
    assert len(listed.dataframe[0].value) == 3 and not listed.button
    offered = opened("overview").selectbox(key="fit").options
    assert offered == [f"Shipped: {name}" for name in shipped.fit_names()]


@pytest.mark.parametrize(("names", "is_twin"), [("ABC", True), ("ABD", False)])
def test_a_change_of_sex_opens_only_a_fit_of_the_same_populations(names, is_twin, figures):
    sexes = ("female", "male")
    frontier.fit(world(sexes=sexes, names=names)[0], sex="male")
    frontier.fit(world(sexes=sexes)[0], name="Women")
    app = opened("forecasts", fit=Names().keys()["Women"])
    app.selectbox(key="sex").set_value("male").run()
    assert figures[-1].subtitle.startswith(
        "Males, anchored model of " + ("1980-1999" if is_twin else "1961-2024")
    )
