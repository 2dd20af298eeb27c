"""Data that leave a picture little room: long names, tall countries and blanks to warn of."""

import random

GERMAN_DEPOTS = (
    ("Logistikzentrum Hamburg-Billbrook", 53.5, 10.1),
    ("Regionallager Berlin-Großbeeren", 52.4, 13.3),
    ("Zentrallager Köln-Gremberghoven", 50.9, 7.1),
    ("Umschlagpunkt Frankfurt-Fechenheim", 50.1, 8.8),
    ("Verteilzentrum Leipzig-Schkeuditz", 51.4, 12.2),
    ("Logistikpark München-Garching", 48.2, 11.6),
    ("Regionallager Stuttgart-Kornwestheim", 48.9, 9.2),
    ("Güterverkehrszentrum Nürnberg", 49.4, 11.1),
    ("Außenlager Hannover-Anderten", 52.4, 9.9),
    ("Gewerbegebiet Kassel-Waldau", 51.3, 9.5),
    ("Hafenlager Rostock-Überseehafen", 54.1, 12.1),
    ("Industriepark Freiburg-Hochdorf", 48.0, 7.8),
    ("Güterverkehrszentrum Bremen", 53.1, 8.7),
)
CHILEAN_DEPOTS = (
    ("Centro de distribución Antofagasta", -23.6, -70.4),
    ("Bodega regional La Serena-Coquimbo", -29.9, -71.2),
    ("Centro logístico Santiago-Pudahuel", -33.4, -70.7),
    ("Terminal de carga Concepción", -36.8, -73.0),
    ("Bodega regional Puerto Montt", -41.5, -72.9),
    ("Zona franca de Iquique", -20.2, -70.1),
)
PROGRAM = """leader hectares_zoned_for_offices
  max 3 hectares_zoned_for_offices + 2 hectares_built_as_family_homes
follower hectares_built_as_family_homes
  max hectares_built_as_family_homes
  available_land: hectares_zoned_for_offices + hectares_built_as_family_homes <= 1200
  sewer_capacity: 3 hectares_zoned_for_offices + hectares_built_as_family_homes <= 2500"""


def _written(folder, name, header, rows):
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    (folder / name).write_text("\n".join(lines), "utf-8")
    return folder / name


def places(folder, depots, capacity=None):
    """Seventy stores round the depots, of which the first has no demand."""
    draw, stores = random.Random(1), []
    for at in range(70):
        _, north, east = draw.choice(depots)
        spot = round(north + draw.uniform(-0.6, 0.4), 3), round(east + draw.uniform(0, 0.7), 3)
        stores.append((f"Supermarket and garden centre {at}", *spot, draw.randint(20, 200) if at else ""))
    header = "Depot,Latitude,Longitude" + ",Capacity" * bool(capacity)
    return (
        _written(folder, "stores.csv", "Store,Latitude,Longitude,Demand", stores),
        _written(folder, "depots.csv", header, [(*each, *[capacity] * bool(capacity)) for each in depots]),
    )


def people(folder):
    """Thirty, of whom some have no value and one link no weight."""
    draw = random.Random(2)
    firsts = ("Maximiliane", "Bartholomew", "Oluwadamilare", "Konstantinos", "Guadalupe", "Anastasiya")
    lasts = ("Featherstonehaugh", "Papadopoulos-Reyes", "Wojciechowska", "Ramachandran", "van der Westhuizen")
    names = [f"{first} {last}" for last in lasts for first in firsts]
    links = sorted({(draw.randrange(at), at) for at in range(1, len(names)) for _ in range(2)})
    rows = [(names[one], names[other], draw.choice((0.3, 0.5, 0.9))) for one, other in links]
    values = [(name, draw.randint(1, 9) if at % 9 else "") for at, name in enumerate(names)]
    return (
        _written(folder, "contacts.csv", "Source,Target,Weight", rows),
        _written(folder, "people.csv", "Name,Value", values),
    )


def open_with_awkward_data(visitor, page, folder):
    visitor.open(page)
    if page == "bilevel":
        visitor.type("Model", PROGRAM)
    elif page == "fortification":
        visitor.upload(*places(folder, GERMAN_DEPOTS, capacity=700))
    elif page == "backup":
        visitor.upload(*places(folder, CHILEAN_DEPOTS))
    else:
        visitor.upload(*people(folder))
    return visitor.settle()
