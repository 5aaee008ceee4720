"""The words that files use, as patterns in lower case and without accents.

Each list is in English, German, French, Spanish, Italian, Portuguese, Dutch, the Nordic languages,
Polish and Czech.
"""

KEY_HEADERS = {
    "year": "year|years|yr|period|calendar year|time|time period|date|ref date|jahr|berichtsjahr|"
    "stichtag|annees?|periode|ano|periodo|anno|jaar|perioden|a?ar|tid|vuosi|rok",
    "age": "age|ages|x|age years|age in years|age group|age class|single year ages?|"
    "single year of age|age last birthday|age at death|age x|alter|altersjahre?|altersgruppen?|"
    "age revolu|(?:groupe|classe) d age|edad|edad simple|grupos? de edad|eta|classe di eta|idade|"
    "grupo etario|leeftijd|alder|ika|wiek|vek",
    "sex": "sex|gender|geschlecht|sexe|sexo|sesso|geslacht|kon|køn|kjønn|sukupuoli|p[lł]ec|pohlavi",
    "name": "popname|pop name|population name|country|country name|country code|region|area|geo|"
    "location|name|code|state|nation|entity|land|pays|pais|paese|territorio|maa|kraj|zeme",
    "cohort": "cohort|birth cohort|year of birth|birth year",
    "triangle": "triangle|lexis|lexis triangle",
    "open": "open ended|open interval",
    "mark": "data",
}
QUANTITY_WORDS = {
    "rate": r"rates?|mx|sterberaten?|sterbeziffern?|taux|tasas?|tass[oi]|taxas?",
    "deaths": r"deaths?|dth|dxt?|sterbefae?lle|gestorbene|todesfae?lle|deces|defunciones|muertes|"
    r"decessi|morti|obitos|overledenen|sterfgevallen|doda|døde|kuolleet|zgony|zemreli",
    "exposure": r"exposures?|exposed|expo|person years|personyears|pyrs|ext|personenjahre|"
    r"expositions?|exposicion|esposizione|exposicao",
    "population": r"populations?|pops?|(?:durchschnitts)?bevoe?lkerung|einwohner|poblacion|"
    r"popolazione|populacao|bevolking|(?:medel)?folkmangd|befolkning|folketal|folkemengde|vaesto|"
    r"vakiluku|ludnosc|obyvatele",
}
PROBABILITY = r"q x|[n1]?qx|q|(?:death )?probabilit(?:y|ies)(?: of (?:dying|death))?"
LIFE_TABLE = (
    r"life ?tables?|sterbetafeln?|tables? de mortalite|tablas? de mortalidad|"
    r"tavol[ae] di mortalita|tabuas? de mortalidade|overlevingstafels?|sterftetafels?"
)
BY_BIRTH_YEAR = (
    r"(?:years? of birth|birth years?|birth cohorts?|age reached|geburtsjahr(?:en)?|"
    r"annee de naissance|age atteint|ano de nacimiento|anno di nascita|geboortejaar|fodelsear)"
)

_TOTAL = (
    "totals?|insgesamt|zusammen|gesamt|ensemble|totale|totaal|totalt|i alt|yhteensa|ogo[lł]em|"
    "razem|celkem"
)
SEX_WORDS = {
    "female": "females?|wom[ae]n|girls|frau|frauen|weiblich|femmes?|feminin|mujer|mujeres|"
    "femenino|donne|femmin[ae]|femminile|mulher|mulheres|feminino|vrouw|vrouwen|kvinn[ae]|"
    "kvinn[oe]r|kvinder|naiset|kobiety|zeny",
    "male": "males?|m[ae]n|boys|mann|mae?nner|mae?nnlich|hommes?|masculin|hombres?|varon|varones|"
    "masculino|uomini|maschio?|maschile|homem|homens|mannen|menn|mænd|miehet|mezczyzni|muzi",
    "total": f"{_TOTAL}|both|both sexes|persons|all|all persons|all sexes|ambos sexos|"
    "ambos os sexos|totaal mannen en vrouwen|begge kjønn",
}
SEX_LETTERS = {
    "f": "female",
    "w": "female",
    "k": "female",
    "m": "male",
    "h": "male",
    "t": "total",
    "b": "total",
    "hm": "total",
}
FILLER = (
    r"number|no|of|count|counts|all|registered|observed|mid|year|midyear|estimates?|central|crude|"
    r"to|at|risk|size|mortality|in|per|\d+|n|on|jan|january|st|thousands?"
)
# These extra words are ignored only in headers. In a file's name, some may be a country's code.
HEADER_FILLER = (
    f"{FILLER}|000s|millions?|the|resident|anzahl|der|am|nombre|de|au|numero|al?|di|aantal|op|"
    "antal|mortalite|mortalidad|tausend|en|milliers|miles|migliaia"
)
THOUSANDS = (
    r"\bthousands\b|\bin thousand\b|\btausend\b|\bmilliers\b|\ben miles\b|\bmigliaia\b|"
    r"\bmilhares\b|(?:\bin |\bx ?|\()1[ ,.]?000s?(?![ ,.]?\d)|['’(]000s?\b"
)
SUMMARY = (
    rf"(?:grand )?(?:{_TOTAL})(?: all ages| alder)?|all(?: ages| years)?|sum|tot|tous ages|"
    r"todas las edades|(?:age )?(?:not stated|unknown)|unk|ns|(?:alter )?unbekannt|"
    r"(?:age )?inconnu|no consta|desconocid[ao]|ignot[ao]|non indicato|ignorad[ao]|onbekend|okand|"
    r"uoplyst"
)

# The parts of an age's label.
AGE_PREFIX = r"aged?|alter|von|de|da|van|[xy]_?"
AGE_UNIT = (
    r"years? olds?|years? of age|years?|yrs?|y|jahren?|jahr|jae?hriger?|ans?|anos?|ann[io]|jaar|"
    r"jarigen?|a?ar|vuotta|lata?|rok[uy]?|let"
)
AND_OVER = (
    r"(?:and|or|&|und|oder|u\.|et|ou|y|o|ed?|en|of|och|eller|og|ja|i|a) "
    r"(?:over|older|above|more|up|upwards|mehr|alter|daruber|plus|mas|piu|oltre|mais|ouder|meer|"
    r"aldre|eldre|derover|mer|yli|wiecej|vice)"
)
FROM_AGE = r">=|ge|ab"
OVER_AGE = r">|over|uber|plus de|mas de|oltre|mais de"
UNDER_AGE = (
    r"<|under|less than|lt|unter|moins d[e'’]|menos de|menor(?:es)? de|meno di|jonger dan|alle|"
    r"ponizej"
)
ONE = r"one|einem|uno?|um"
TO_AGE = r"-|–|_|to|bis|al?|tot|t/m|till?|do"

# The parts of a date.
JANUARY = r"jan|january|januari?|janner|janvier|enero|gennaio|janeiro|tammikuuta|stycznia|ledna"
DECEMBER = r"de[cz]|de[csz]ember|decembre|diciembre|dicembre|dezembro|joulukuuta|grudnia|prosince"
JUNE = r"june?|juni|juin|junio|giugno|junho|czerwca"
JULY = r"july?|juli|juillet|julio|luglio|julho|lipca|cervence"
OTHER_MONTHS = r"february|march|april|may|august|september|october|november"
YEAR_START = r"(?:start|beginning) of (?:the )?year|jahresanfang|jahresbeginn|debut d annee"
YEAR_END = r"end of (?:the )?year|year end|end year|jahresende|fin d annee"
MEAN = (
    r"mid ?year|average|mean|durchschnitt\w*|jahresdurchschnitt|jahresmitte|mittlere|moyenne|"
    r"media|gemiddelde|medel(?=folk)|keski(?=vaki)"
)
PUBLISHED = (
    r"modified|updated?|published|released?|revised|extracted|downloaded|accessed|created|"
    r"retrieved|erstellt|mise a jour"
)
