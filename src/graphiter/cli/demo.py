"""`graphiter demo`: the quickest route across a plain dict, with lengths that are computed as edges are read."""

from __future__ import annotations

import math
import os
import sys
from argparse import Namespace
from itertools import pairwise

import graphiter as gi
from graphiter.cli.demo_map import CITIES, rail_links
from graphiter.cli.output import print_columns, print_lines, save_page, say
from graphiter.core.errors import UnknownNode
from graphiter.formats.parser_interface import suggestion


def demo(arguments: Namespace) -> None:
    links, source, target = rail_links(), _city(arguments.source), _city(arguments.target)
    latitude, longitude = ({city: place[axis] for city, place in CITIES.items()} for axis in (0, 1))
    km = gi.great_circle(latitude, longitude)
    hours = gi.calc(lambda km, kmh: km / kmh, km, gi.on_edge("kmh"))
    search = gi.Dijkstra(links, source, weight=hours)
    route = search.run(target=target).path(target)

    rows = [("", source, _clock(0), "")]
    for a, b in pairwise(route.nodes):
        leg = gi.shortest_path({a: [b]}, a, b, weight=km)
        rows.append(("", b, _clock(search.distances[b]), f"{leg.length:4.0f} km at {links[a][b]['kmh']} km/h"))
    print_lines([f"The quickest way by rail from {source} to {target}, on a sketch map of {len(CITIES)} cities:", ""])
    print_columns(rows)
    print_lines(
        ["", f"{route.length:.1f} hours. The map is a plain dict, and each length was computed as it was read."]
    )
    sys.stdout.flush()

    places = {city: (east * math.cos(math.radians(48)), north) for city, (north, east) in CITIES.items()}
    page = gi.animate(search, places, target=target, title=f"{source} to {target}, in hours")
    if arguments.output or os.access(os.curdir, os.W_OK):
        save_page(page, arguments.output or "graphiter-demo.html")
    else:
        say("this folder is read-only, so the animation is not written: name a place for it with --output")


def _city(word: str) -> str:
    for city in CITIES:
        if city.casefold() == word.casefold():
            return city
    raise UnknownNode(f"the map has no city {word!r}.{suggestion(word, CITIES, 100)}")


def _clock(hours: float) -> str:
    return "{:2}:{:02}".format(*divmod(round(60 * hours), 60))
