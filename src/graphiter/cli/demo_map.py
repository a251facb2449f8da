"""The demo's map: European cities and the rail links between them, much simplified."""

from __future__ import annotations

from itertools import pairwise

CITIES = {  # latitude and longitude
    "Amsterdam": (52.37, 4.90),
    "Barcelona": (41.39, 2.17),
    "Basel": (47.56, 7.59),
    "Beograd": (44.82, 20.46),
    "Berlin": (52.52, 13.40),
    "Bologna": (44.49, 11.34),
    "Bordeaux": (44.84, -0.58),
    "Bratislava": (48.15, 17.11),
    "Bruxelles": (50.85, 4.35),
    "București": (44.43, 26.10),
    "Budapest": (47.50, 19.04),
    "Dresden": (51.05, 13.74),
    "Edinburgh": (55.95, -3.19),
    "Firenze": (43.77, 11.26),
    "Frankfurt": (50.11, 8.68),
    "Gdańsk": (54.35, 18.65),
    "Genève": (46.20, 6.14),
    "Genova": (44.41, 8.93),
    "Göteborg": (57.71, 11.97),
    "Hamburg": (53.55, 9.99),
    "Hannover": (52.38, 9.73),
    "Innsbruck": (47.27, 11.40),
    "København": (55.68, 12.57),
    "Köln": (50.94, 6.96),
    "Kraków": (50.06, 19.94),
    "Lille": (50.63, 3.06),
    "Lisboa": (38.72, -9.14),
    "Ljubljana": (46.06, 14.51),
    "London": (51.51, -0.13),
    "Lyon": (45.76, 4.84),
    "Madrid": (40.42, -3.70),
    "Manchester": (53.48, -2.24),
    "Marseille": (43.30, 5.37),
    "Milano": (45.46, 9.19),
    "Montpellier": (43.61, 3.88),
    "München": (48.14, 11.58),
    "Napoli": (40.85, 14.27),
    "Nürnberg": (49.45, 11.08),
    "Oslo": (59.91, 10.75),
    "Paris": (48.86, 2.35),
    "Porto": (41.15, -8.61),
    "Praha": (50.08, 14.44),
    "Roma": (41.90, 12.50),
    "San Sebastián": (43.32, -1.98),
    "Sevilla": (37.39, -5.98),
    "Sofia": (42.70, 23.32),
    "Stockholm": (59.33, 18.07),
    "Strasbourg": (48.57, 7.75),
    "Stuttgart": (48.78, 9.18),
    "Torino": (45.07, 7.69),
    "Toulouse": (43.60, 1.44),
    "Valencia": (39.47, -0.38),
    "Venezia": (45.44, 12.32),
    "Warszawa": (52.23, 21.01),
    "Wien": (48.21, 16.37),
    "Zagreb": (45.81, 15.98),
    "Zürich": (47.38, 8.54),
}

_LINES = {  # by a train's average speed along the straight line, in km/h: plausible, and from no timetable
    210: [
        "Sevilla - Madrid - Barcelona",
        "Madrid - Valencia",
        "London - Lille - Paris - Lyon - Marseille",
        "Bordeaux - Paris - Strasbourg",
        "Lille - Bruxelles",
        "Torino - Milano - Bologna - Firenze - Roma - Napoli",
    ],
    140: [
        "Barcelona - Montpellier - Lyon",
        "Edinburgh - Manchester - London",
        "Amsterdam - Bruxelles - Köln - Frankfurt - Stuttgart - München - Wien",
        "Hamburg - Hannover - Frankfurt - Basel",
        "Hannover - Berlin - Nürnberg - München",
        "Hamburg - Berlin",
        "Strasbourg - Stuttgart",
        "Göteborg - Stockholm - København",
        "Gdańsk - Warszawa - Kraków",
    ],
    95: [
        "Lisboa - Porto",
        "Valencia - Barcelona",
        "Madrid - San Sebastián - Bordeaux - Toulouse - Montpellier - Marseille",
        "Amsterdam - Hannover - Köln",
        "Hamburg - København - Göteborg - Oslo - Stockholm",
        "Warszawa - Berlin - Dresden - Praha - Wien - Budapest",
        "Frankfurt - Nürnberg",
        "Strasbourg - Basel - Zürich - Milano - Venezia - Bologna",
        "Genève - Zürich",
        "Genova - Milano",
    ],
    65: [
        "Porto - Madrid - Lisboa",
        "Genève - Lyon - Torino - Genova - Marseille",
        "Zürich - Innsbruck - München - Praha",
        "Innsbruck - Venezia - Ljubljana - Zagreb - Beograd - Sofia - București - Budapest",
        "Ljubljana - Wien - Bratislava - Budapest - Zagreb",
        "Budapest - Beograd",
        "Wien - Kraków",
        "Berlin - Gdańsk",
    ],
}


def rail_links() -> dict[str, dict[str, dict[str, int]]]:
    """The map as a dict of dicts. It stores speeds, and no lengths."""
    links: dict[str, dict[str, dict[str, int]]] = {city: {} for city in CITIES}
    for speed, lines in _LINES.items():
        for line in lines:
            for a, b in pairwise(line.split(" - ")):
                links[a][b] = links[b][a] = {"kmh": speed}
    return links
