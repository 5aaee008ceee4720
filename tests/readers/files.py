"""Small files in memory, and simulated counts in the publishers' layouts."""

import numpy as np

import frontier
from frontier.readers.containers import Upload

AGES = np.arange(101)
RATES = 2e-4 + 3e-5 * np.exp(0.095 * AGES) + 0.004 * (AGES == 0)
PEOPLE = (4e4 * np.exp(-np.cumsum(RATES))).round()
DEATHS = (PEOPLE * RATES).round()
UN_HEADER = (
    "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,Location,"
    "VarID,Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan"
)


def file(name, *lines):
    return Upload(name, "\n".join(lines).encode())


def read(*lines, name="X.csv", **options):
    return frontier.read(file(name, *lines), **options)


def said(counts):
    return " ".join(counts.notices)


def eurostat(dataset, geos, years, open_age=lambda geo, year: 100, scale=lambda geo, year: 1):
    """`DEATHS` or `PEOPLE` for each sex, in the bulk layout."""
    is_deaths = dataset == "demo_magec"
    values, order = (DEATHS, "sex,age") if is_deaths else (PEOPLE, "age,sex")

    def cell(geo, year, age):
        top, own = open_age(geo, year), values * scale(geo, year)
        if age in ("TOTAL", "Y_OPEN"):
            return f"{own[top * (age == 'Y_OPEN') :].sum():.0f} p"
        return f"{own[age]:.0f} " if age < top else ": "

    lines = [f"freq,unit,{order},geo\\TIME_PERIOD\t" + "\t".join(f"{year} " for year in years)]
    for sex in "FM":
        for age in ["TOTAL", *range(100), "Y_OPEN"]:
            label = {0: "Y_LT1"}.get(age, age if isinstance(age, str) else f"Y{age}")
            keys = f"{sex},{label}" if is_deaths else f"{label},{sex}"
            for geo in geos:
                lines.append("\t".join([f"A,NR,{keys},{geo}", *(cell(geo, y, age) for y in years)]))
    return file(f"estat_{dataset}.tsv", *lines)


def un(what, places, years):
    """`DEATHS` or `PEOPLE` for each sex. ``places`` gives each name's ISO code, if it has one."""
    prefix, values = ("Death", DEATHS) if what == "Deaths" else ("Pop", PEOPLE)
    lines = [f"{UN_HEADER},{prefix}Male,{prefix}Female,{prefix}Total"]
    for number, (place, code) in enumerate(places.items()):
        for year in years:
            for age, count in enumerate(values / 1000):
                about = f'{number},{number},,{code},,,4,Any,900,"{place}",2,Medium,{year},{year}'
                label = f"{age}{'+' * (age == 100)},{age},1"
                lines.append(f"{about},{label},{count:.3f},{count:.3f},{2 * count:.3f}")
    return file(f"WPP2024_{what}BySingleAgeSex_Medium_1950-2023.csv", *lines)


def life_expectancy(counts, years):
    """At birth, by sex and year."""
    tables = [frontier.life_table(counts, sex=sex, years=years) for sex in counts.sexes]
    return np.array([table.loc[table["age"] == 0, "ex"] for table in tables])
