"""Labels in other languages, and columns and rows that look like what they are not."""

import pytest

import frontier
from frontier import FrontierError
from tests.readers.files import file, read, said


@pytest.mark.parametrize(
    "words",
    [
        "Jahr;Alter;Geschlecht;Gestorbene;weiblich;männlich;unter 1 Jahr;1 Jahr;2 Jahre und älter",
        "Jahr;Alter;Geschlecht;Sterbefälle;W;M;0 bis unter 1;1 bis unter 2 Jahre;2 u. älter",
        "Année;Âge;Sexe;Décès;Femmes;Hommes;Moins d'un an;1 an;2 ans ou plus",
        "Annee;Age;Sexe;Nombre de décès;F;H;0 an;1 an;plus de 1 an",
        "Año;Edad;Sexo;Defunciones;Mujeres;Hombres;Menos de 1 año;1 año;2 y más años",
        "Periodo;Edad;Sexo;Muertes;M;H;0 años;1 año;2 años y más",
        "Anno;Età;Sesso;Decessi;Femmine;Maschi;0 anni;1 anno;2 anni e più",
        "Ano;Idade;Sexo;Óbitos;Mulheres;Homens;Menos de 1 ano;1 ano;2 e mais anos",
        "Jaar;Leeftijd;Geslacht;Overledenen;Vrouwen;Mannen;0 jaar;1 jaar;2 jaar of ouder",
        "år;ålder;kön;Döda;kvinnor;män;0 år;1 år;2+ år",
        "år;alder;kjønn;Døde;Kvinner;Menn;0 år;1 år;2 år eller eldre",
        "Vuosi;Ikä;Sukupuoli;Kuolleet;Naiset;Miehet;0;1;2 -",
        "Rok;Wiek;Płeć;Zgony;K;M;0 lat;1 rok;2 lata i więcej",
        "Rok;Věk;Pohlaví;Zemřelí;Ženy;Muži;0;1;2 a více let",
    ],
)
def test_languages(words):
    *header, female, male, infant, one, older = words.split(";")
    rows = [
        f"2001;{age};{sex};{count + extra}"
        for sex, extra in ((female, 0), (male, 1))
        for age, count in ((infant, 40), (one, 4), (older, 900))
    ]
    counts = read(";".join(header), *rows)
    assert (counts.sexes, counts.open_ages) == (("female", "male"), (2,))
    assert counts.deaths.ravel().tolist() == [40, 4, 900, 41, 5, 901]


def test_m_beside_h_is_for_women():
    counts = read("ano;idade;H;M", "2001;60;9;5", name="obitos.csv")
    assert (counts.sexes, counts.deaths.ravel().tolist()) == (("female", "male"), [5, 9])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["year,age,deaths", "2000,0,5", "#DIV/0!,1,4", "2000,2,3"], "line 3: '#DIV/0!' is not a"),
        (["age,2000,2001", "0,5,6", "#REF!,4,3"], "line 3: '#REF!' is not an age"),
        (["age,2000,2001", "99,5,6", "100 vagy több,4,3"], "line 3: '100 vagy több' is not"),
        (["sex,year,age,deaths", "Total,2000,0,5", "Total,2000,l,4"], "line 3: 'l' is not an age"),
        (["year,age,lx,dx", "2000,0,1000,5", "2000,1,995,2"], "a life table.*frontier.life_table"),
        (["year,age,mx,dx,ex", "2000,0,0.005,500,81.2"], "a life table"),
        (["country,year,age,deaths", "A,2000,0,5", "#DIV/0!,2000,1,4"], "line 3: .* is '#DIV/0!'"),
        (["year,year of birth,deaths", "2000,1940,5"], "by year of birth, and not by age"),
        (["year,age,qx,dx", "2000,0,0.005,5"], "a life table"),
        (["year,age,survivors,deaths", "2000,0,1000,5", "2000,1,995,2"], "a life table"),
        (["Life table: deaths", "age,2000,2001", "0,5,6"], "a life table"),
        (["Probability of death", "age,2000,2001", "0,0.1,0.2"], "probabilities of dying"),
        (["year,age,ex", "2000,0,81.2"], "life expectancies"),
        (["year,age,deaths per 1000", "2000,0,5"], "a table of rates"),
        (["Deaths by year of birth", "year,age,value", "2000,0,5"], "by year of birth"),
        (["age,1960-64,1965-69", "0,5,6"], "the years are grouped"),
        (["year,age,deaths,all deaths", "2000,0,5,6"], "two columns give the cell"),
    ],
)
def test_refusals(lines, message):
    with pytest.raises(FrontierError, match=message):
        read(*lines, name="X deaths.csv")


def test_observed_deaths_beside_a_life_table():
    header = "year,age,Dx,Ex,qx,lx,dx,ex"
    counts = read(
        header, "2000,60,30,3000,0.01,100000,1000,22.1", "2000,61,33,2900,0.011,99000,1089,21.3"
    )
    assert (counts.deaths.ravel().tolist(), counts.exposure.ravel().tolist()) == (
        [30, 33],
        [3000, 2900],
    )
    assert "'qx', 'lx', 'dx' and 'ex' are not used" in said(counts)


@pytest.mark.parametrize(("rate", "is_doubted"), [(0.05, True), (0.0122, False), (1.22, False)])
def test_spare_rates_check_the_counts(rate, is_doubted):
    deaths = file("X.csv", "year,age,mx,dx", f"2000,80,{rate},4878")
    people = file("X exposure.csv", "year,age,value", "2000,80,400000")
    assert ("times the rates in X.csv" in said(frontier.read([deaths, people]))) == is_doubted


def test_unused_numbers_are_named():
    counts = read(
        "age,2000,2001,Mean,Remarks",
        "0,5,7,6,ok",
        "unknown,1,1,1,",
        "Median,5,7,6,",
        quantity="deaths",
    )
    assert "the numbers under 'Mean' are not used" in said(counts)
    assert "(lines 3-4). The rows that hold numbers have 'Median' and 'unknown'" in said(counts)


@pytest.mark.parametrize("header", ["exposure (thousands)", "exposure (000s)", "exposure in 1000"])
def test_thousands(header):
    counts = read(f"year,age,deaths,{header}", "2000,60,30,2.5")
    assert (counts.deaths.item(), counts.exposure.item()) == (30, 2500)
    assert "the exposure in units of 1,000" in said(counts)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["01 North", "10 South"], ("North", "South")),
        (["01 Fund", "02 Fund"], ("01 Fund", "02 Fund")),
        (["2008 Section"], ("2008 Section",)),
    ],
)
def test_codes_before_names(names, expected):
    assert read("region,year,age,deaths", *(f"{n},2000,0,5" for n in names)).populations == expected


def test_the_library_joins_names_that_differ_in_case():
    header = "country,year,age,deaths,exposure"
    frontier.add_data(read(header, "Northland,2000,60,10,1000"))
    added = frontier.add_data(read(header, "NORTHLAND,2001,60,11,1000"))
    assert added.values.tolist() == [["Northland", "extended"]]


def test_an_open_group_is_not_made_of_ages_that_stop_short():
    deaths = file("X deaths.csv", "year,age,deaths", "2000,84,5", "2000,85+,90")
    people = file("X exposure.csv", "year,age,exposure", "2000,84,50", "2000,85,45", "2000,86,40")
    counts = frontier.read([deaths, people])
    assert str(counts.exposure.ravel().tolist()) == "[50.0, nan]"


def test_an_open_rate_is_multiplied_by_the_whole_groups_exposure():
    rates = file("X rates.csv", "year,age,mx", "2000,84,0.1", "2000,85+,0.2")
    people = file("X exposure.csv", "year,age,exposure", "2000,84,50", "2000,85,45", "2000,86+,255")
    assert frontier.read([rates, people]).deaths.ravel().tolist() == [5, 60]
