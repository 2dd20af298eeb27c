"""Tables that several tests of whole readings share, and what to look at in the result."""

from countermove.network.roles import DISTANCE, Need
from countermove.network.siting import siting_of
from countermove.network.used import used
from tests.network.reading import workbook

FACILITIES = (Need("demand"), DISTANCE)
SHOPS = [
    ["Name", "Lat", "Lon", "Orders"],
    ["Ash", 53.8, -1.5, 4],
    ["Elm", 51.4, -2.6, 3],
    ["Oak", 52.6, 1.3, 1],
]
BUILDINGS = [["Name", "Lat", "Lon"], ["P", 53.5, -1.1], ["Q", 51.5, -1.7]]
PLOTS = [["Name", "Lat", "Lon"], ["R", 52.5, -1.0]]
BY_PRODUCT = [
    ["Shop", "Product", "Demand"],
    ["Ash", "tea", 5],
    ["Ash", "jam", 6],
    ["Elm", "tea", 7],
    ["Yew", "tea", 1],
]
DEPOTS = "Depot,Lat,Lon\nP,53.5,-1.1\nQ,51.5,-1.7"
SURVEY = """Pupil,Sex,Friend 1,Friend 2,Dislikes
Ann,girl,Bob,cem,Dia
Bob,boy,Ann,-,Dia
Cem,boy,Dia,Zoe,Bob
Dia,girl,Ann,,Cem"""
NAMED = {("Ann", "Bob"), ("Ann", "Cem"), ("Bob", "Ann"), ("Cem", "Dia"), ("Cem", "Zoe"), ("Dia", "Ann")}
UNNAMED_DEGREES = "V1,V2,Centre\n41.1146,-5.0421,Ash\n40.7275,-5.4523,Elm\n40.6915,-5.0031,Oak"
BOOK = workbook({"Shops": SHOPS, "Our buildings": BUILDINGS, "Plots": PLOTS, "By product": BY_PRODUCT})


def sides(network):
    siting = siting_of(network)
    demands = dict(zip(siting.customer_ids(siting.customers), siting.demands[siting.customers], strict=True))
    return demands, network.ids_of(siting.sites)


def warnings(network, needs=FACILITIES):
    return {note.kind: str(note) for note in used(network, needs).warnings}
