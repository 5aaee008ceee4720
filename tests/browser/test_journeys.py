"""The teacher's, the analyst's and the presenter's journeys, and a class on one server."""

import re

import pandas as pd
import pytest

import frontier
from benchmarks.driver import CHART
from tests.browser.steps import answer, choose, expect, go, hovered, saved, settle, title
from tests.readers.mock_site import mock_site
from tests.simulated import long_csv, world

pytestmark = [pytest.mark.browser, pytest.mark.slow]

NAMES = ["<script>alert(1)</script>", "**x** :smile:", "=1+1"]


def upload(page, tmp_path):
    (path := tmp_path / "counts.csv").write_text(long_csv(world(names=NAMES)[0]))
    page.locator("input[type=file]").set_input_files(path)
    expect(page.get_by_text("What was understood")).to_be_visible()
    expect(title(page)).to_contain_text(NAMES[0])


def test_a_lecturer_goes_from_the_first_page_through_the_course(visitor, tmp_path):
    page = visitor()
    expect(page.locator(CHART).first).to_contain_text("Frontier")
    choose(page, "Country", "Norway")
    expect(title(page)).to_contain_text(re.compile(r"women in Norway were .* behind the frontier"))
    page.get_by_role("link", name="Teach it in two classes").click()
    page.get_by_role("tab", name="2. Winning by chance").click()
    expect(title(page)).to_contain_text("Simulated: With 4,000 births")
    page.get_by_role("slider").press("ArrowRight")
    expect(title(page)).to_contain_text("With 15,000 births")
    page.get_by_text("Show the answers").click()
    expect(page.get_by_text("flatters small countries")).to_be_visible()
    page.reload()
    expect(title(page)).to_contain_text("With 15,000 births")

    page.get_by_role("tab", name="6. A life table").click()
    asked = {"populations": "NOR", "sex": "female", "years": [2019]}
    row = frontier.table("latest", "life-table", **asked).set_index("age").loc[80]
    answer(page, "Work out qx", f"{row['mx']:.5f}")
    expect(page.get_by_text("Too high. That is mx")).to_be_visible()
    answer(page, "Work out qx", f"{row['qx']:.5f}")
    expect(page.get_by_text(f"Right: {row['qx']:.5f}")).to_be_visible()
    sheet = saved(page, "Worksheet with its key", tmp_path).read_text("utf-8")
    assert "Women in Norway" in sheet and f"{row['qx']:.5f}" in sheet.split("<h1>Key")[1]

    page.get_by_role("tab", name="9. Forecasts").click()
    expect(title(page)).to_contain_text("Where will life expectancy be in 2019?")
    settle(page)
    page.get_by_role("slider").press("ArrowRight")
    settle(page)
    page.get_by_role("button", name="See what happened").click()
    truth = frontier.table("latest", "life-expectancy", **asked)["median"][0]
    expect(page.get_by_text(re.compile(f"It was {truth:.1f}. You said .* too low"))).to_be_visible()

    page.get_by_text("Hide the answers").click()
    expect(page.get_by_text("What happened is hidden")).to_be_visible()
    student = visitor(page.url.split("/", 3)[3])
    expect(student.get_by_text("Norway, women")).to_be_visible()
    settle(student)
    expect(student.get_by_text(re.compile("Show the answers|with its key"))).to_have_count(0)


def test_from_no_data_to_a_fit_of_real_counts(visit, monkeypatch):
    with mock_site() as site:
        monkeypatch.setenv("EUROSTAT_URL", site.url)
        page = visit()("fit")
        expect(page.get_by_text("practice data")).to_be_visible()
        page.get_by_test_id("stMain").get_by_role("link", name="Get real counts").click()
        settle(page)
        page.get_by_role("button", name="Download", exact=True).click()
        expect(page.get_by_text("Now in your library: Norway, Sweden and Denmark")).to_be_visible()
    page.get_by_role("link", name="Fit a model to them").click()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("Denmark")
    expect(page.get_by_text("practice data")).to_have_count(0)
    go(page, "Explore", "Empirical frontier")
    expect(page.get_by_text("Source: Eurostat")).to_be_visible()


def test_upload_to_fit_to_download(visit, tmp_path):
    page = visit()("data")
    dialogs = []
    page.on("dialog", dialogs.append)
    upload(page, tmp_path)
    page.get_by_role("button", name="Add to my library").click()
    expect(page.get_by_text("Your library: 3 added")).to_be_visible()
    go(page, "Model", "Fit a model")
    page.get_by_role("button", name="Start the fit").click()
    expect(page.get_by_text("Verdict: approximate")).to_be_visible()
    assert set(frontier.load_fit(saved(page, "Download the fit", tmp_path)).populations) == set(
        NAMES
    )
    page.get_by_label("Name this fit").fill("<b>Mine</b>")
    page.keyboard.press("Enter")
    settle(page)
    assert frontier.load_fit("<b>Mine</b>").last_year == 1999
    page.get_by_role("button", name="See its results").click()
    expect(title(page)).to_contain_text("frontier in 1999")
    assert NAMES[0] in hovered(page)
    page.get_by_role("button", name="Download or reproduce").click()
    assert len(pd.read_csv(saved(page, "CSV", tmp_path))) == 4 * 40
    assert saved(page, "PNG", tmp_path).read_bytes().startswith(b"\x89PNG")
    assert "Source: counts.csv" in saved(page, "SVG", tmp_path).read_text("utf-8")
    page.keyboard.press("Escape")
    go(page, "Share", "Briefing")
    expect(
        page.get_by_role("heading", name=f"{NAMES[1]} and the mortality frontier")
    ).to_be_visible()
    assert dialogs == []


def test_a_presenter_goes_from_a_country_to_an_exported_briefing(visitor, tmp_path):
    page = visitor("forecasts?country=Norway&fit=Shipped%3A+anchored-male")
    expect(title(page)).to_contain_text("Norway")
    go(page, "Learn", "Methods")
    go(page, "Share", "Briefing")
    expect(page.get_by_role("heading", name="Norway and the mortality frontier")).to_be_visible()
    choose(page, "Country", "Scotland")
    expect(page.get_by_role("heading", name="Scotland and the mortality frontier")).to_be_visible()
    assert saved(page, "PowerPoint", tmp_path).read_bytes().startswith(b"PK")
    assert pd.read_excel(saved(page, "Excel", tmp_path), "Lag by age")["population"][0] == "GBR_SCO"
    report = saved(page, "Web page", tmp_path).read_text("utf-8")

    page.get_by_text("Present", exact=True).click()
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    shared = visitor(page.url.split("/", 3)[3], viewport={"width": 390, "height": 800})
    expect(
        shared.get_by_role("heading", name="Scotland and the mortality frontier")
    ).to_be_visible()
    expect(shared.get_by_text("men in Scotland").first).to_be_visible()
    expect(shared.get_by_role("button", name="PowerPoint")).to_be_hidden()

    offline = shared.context.new_page()
    offline.context.set_offline(True)
    offline.set_content(report)
    pictures = offline.evaluate("[...document.images].map(each => [each.naturalWidth, each.width])")
    assert len(pictures) == 6
    assert all(0 < drawn < 1.1 * shown for drawn, shown in pictures), "their text is not shrunk"
    assert offline.evaluate("document.documentElement.scrollWidth") <= 390


def test_an_analyst_takes_away_a_cohort_table(visitor, tmp_path):
    page = visitor("forecast_tables?country=Japan")
    expect(title(page)).to_contain_text("Period life expectancy at birth is estimated at")
    page.get_by_role("radio", name="Cohort").click()
    expect(title(page)).to_contain_text("Cohort life expectancy at age 2 is forecast at")
    choose(page, "Future", "Assume a long-term rate")
    expect(title(page)).to_contain_text("Assumption: Cohort")
    asked = {"sex": "female", "years": [1959], "cohort": True, "scenario": "long-term:1.2"}
    expected = frontier.table("latest", "life-table", populations="JPN", **asked)
    table = pd.read_excel(saved(page, "Life table as Excel", tmp_path))
    assert table["qx"].tolist() == pytest.approx(expected["qx"].tolist())
    page.get_by_role("tab", name="Grid of qx").click()
    assert pd.read_csv(saved(page, "Grid of qx as CSV", tmp_path))["2074"].size == 121

    go(page, "Life tables", "Life table")
    page.get_by_role("radio", name="From a file").click()
    (path := tmp_path / "rates.csv").write_text("age,mx\n83,0.2\n84,0.2\n85+,0.2\n")
    page.locator("input[type=file]").set_input_files(path)
    expect(title(page)).to_contain_text("Life expectancy at age 83 is 5.00")


def test_a_deep_link_on_a_cold_server_draws_the_equations(visit):
    page = visit()("methods?view=Graduation")
    expect(page.get_by_role("heading", level=1)).to_have_text("Methods")
    expect(page.get_by_text("law_coefficients")).to_be_visible()
    for section in ("Graduation", "The models"):
        page.get_by_role("tab", name=section).click()
        settle(page)
        expect(page.locator(".katex-display").first).to_be_visible()
        expect(page.locator(".katex-error")).to_have_count(0)
        assert "$" not in page.get_by_test_id("stMain").inner_text()


def test_an_exact_fit_while_a_class_watches(visit):
    page = visit()("fit?populations=Japan&populations=Spain&populations=Norway")
    page.get_by_role("radio", name="Exact", exact=True).click()
    expect(page.get_by_text("samples the whole posterior")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Start the fit").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.get_by_text("Verdict: trusted. The fit passed all our checks.")).to_be_visible()
    expect(page.get_by_text("R-hat")).to_be_hidden()
    page.get_by_role("button", name="Why").click()
    expect(page.get_by_text(re.compile("Split HMC converged.*for the scales"))).to_be_visible()
    page.keyboard.press("Escape")

    page.get_by_role("radio", name="Exact (NUTS)").click()
    choose(page, "Variant", "quadratic")
    settle(page)
    page.get_by_role("button", name="Start the fit").click()
    expect(page.get_by_role("button", name="Open this earlier fit")).to_be_visible()
    expect(page.get_by_role("button", name="See its results")).to_have_count(0)
    page.get_by_role("button", name="Cancel").click()


def test_a_bad_request_is_explained_and_a_back_test_runs(visit):
    new_visitor = visit()
    page = new_visitor("fit?populations=Japan")
    page.get_by_role("button", name="Start the fit").click()
    expect(page.get_by_text("needs at least two populations")).to_be_visible()
    page = new_visitor("comparison?view=Run+your+own&populations=Japan&populations=Spain")
    page.get_by_role("button", name="Run the back-test").click()
    expect(title(page)).to_contain_text("Simulated: The lowest average error")


def test_a_class_shares_fits_and_keeps_its_secrets(visit, tmp_path, home):
    new_visitor = visit("--classroom")
    ann, bo = (new_visitor("fit?method=Exact+(NUTS)") for _ in range(2))
    cy = new_visitor("data")
    upload(cy, tmp_path)
    cy.get_by_role("button", name="Use these data").click()
    expect(cy.get_by_text("No other visitor can see them")).to_be_visible()
    go(cy, "Model", "Fit a model")

    for page in (ann, bo):
        page.get_by_role("button", name="Start the fit").click()
        expect(page.get_by_role("progressbar")).to_be_visible()
        expect(page.get_by_text("in the queue")).to_have_count(0)
    expect(cy.get_by_role("button", name="Cancel")).to_have_count(0)
    cy.get_by_role("button", name="Start the fit").click()
    expect(cy.get_by_text("number 1 in the queue")).to_be_visible()

    ann.get_by_role("button", name="Cancel").click()
    expect(ann.get_by_role("progressbar")).to_have_count(0)
    go(bo, "Explore", "Improvement")
    bo.reload()
    bo.get_by_role("button", name="Cancel").click()
    cy.get_by_role("button", name="See its results").click()
    expect(title(cy)).to_contain_text("frontier in 1999")

    ann.goto(cy.url)
    expect(title(ann)).to_contain_text("frontier in 2024")
    expect(ann.get_by_text("which is not on offer here")).to_be_visible()
    assert not list(home.rglob("*.n[cp]*"))
