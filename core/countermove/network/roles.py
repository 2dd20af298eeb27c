"""The roles that a column can play, in the user's words."""

from dataclasses import dataclass
from typing import Literal

# What a table's rows are. A network keeps its sites among its nodes.
Kind = Literal["links", "nodes", "sites"]

_CHANGES = ("increase_cost", "decrease_cost", "max_increase", "max_decrease")
COORDINATES = ("x", "y", "latitude", "longitude")
POSITIONS = ("position_x", "position_y")
SITE_COLUMNS = (
    *("protection_cost", "attack_cost", "failure", "capacity"),
    *("opening_cost", "expansion_cost", "extra_capacity"),
)
# In a list of roads, these names of a site's columns stand for the road's own.
ROAD_COLUMNS = {"protection_cost": "road_protection_cost", "attack_cost": "road_attack_cost"}
LINK_COLUMNS = ("weight", "probability", "length", *_CHANGES, *ROAD_COLUMNS.values())
NODE_COLUMNS = (
    *(*COORDINATES, "demand"),
    *("leader_cost", "follower_cost", "positive_threshold", "negative_threshold", "value", "cost"),
    *(*_CHANGES, "increase_cost_x", "decrease_cost_x", "increase_cost_y", "decrease_cost_y"),
    *(*SITE_COLUMNS, "no_through"),
)
# The one role that several columns of a table of nodes may have, and so in none of the lists here.
NOMINATION = "nomination"
NUMERIC_ROLES = frozenset({*LINK_COLUMNS, *NODE_COLUMNS, *POSITIONS})
# In a table of distances, the demand is the customer's and the site columns are the site's.
ROLES: dict[Kind, tuple[str, ...]] = {
    "links": ("source", "target", *LINK_COLUMNS, "direction", "travel", "demand", *SITE_COLUMNS),
    "nodes": ("id", "label", *NODE_COLUMNS, *POSITIONS, "kind"),
    "sites": ("id", "label", *COORDINATES, *SITE_COLUMNS),
}

_WORDS = {
    "source": ("From", "Where the link starts. In a table of distances, the customer."),
    "target": ("To", "Where the link ends. In a table of distances, the site."),
    "direction": ("Direction", "Whether the link is one-way."),
    "travel": ("Travel", "Direct, paths or one-way: how distances follow the links."),
    "id": ("Id", "What answers and other tables call it."),
    "label": ("Name", "What pictures and sentences call it."),
    NOMINATION: ("Names a contact", "In a survey, a person whom the respondent names."),
    "kind": ("Customer or site", "Customer, site, both or junction."),
    "x": ("x", "The place across a plane."),
    "y": ("y", "The place up a plane."),
    "latitude": ("Latitude", "Degrees north, also with minutes and seconds."),
    "longitude": ("Longitude", "Degrees east, also with minutes and seconds."),
    "position_x": ("Drawn at x", ""),
    "position_y": ("Drawn at y", ""),
    "weight": ("Weight", "How strongly one person sways the other. 1 if blank."),
    "probability": ("Probability", "The chance that a message passes along the link."),
    "length": ("Length", "The distance or time along the link. If blank, the straight line."),
    "demand": ("Demand", "How much service the customer needs. 1 if blank."),
    "value": ("Value", "What winning the person is worth. 1 if blank."),
    "cost": ("Cost", "What it costs to make the person a seed. 1 if blank."),
    "leader_cost": ("Cost to us", "What it costs us to seed the person."),
    "follower_cost": ("Cost to the rival", "What it costs the rival to seed the person."),
    "positive_threshold": ("Threshold for us", "The weight of neighbours that wins the person over to us."),
    "negative_threshold": (
        "Threshold for the rival",
        "The weight of neighbours that wins the person over to the rival.",
    ),
    "increase_cost": ("Cost to raise", ""),
    "decrease_cost": ("Cost to lower", ""),
    "increase_cost_x": ("Cost to raise x", ""),
    "decrease_cost_x": ("Cost to lower x", ""),
    "increase_cost_y": ("Cost to raise y", ""),
    "decrease_cost_y": ("Cost to lower y", ""),
    "max_increase": ("May rise by", "The largest rise, as a fraction of the present demand or length."),
    "max_decrease": ("May fall by", "The largest fall, as a fraction of the present demand or length."),
    "protection_cost": ("Cost to protect", "What it costs to protect the site. 1 if blank."),
    "attack_cost": ("Cost to attack", "What it costs to destroy the site. 1 if blank."),
    "failure": ("Chance of failure", "The chance that the site is down, unless it is protected."),
    "capacity": ("Capacity", "The most demand that the site serves. No limit if blank."),
    "no_through": (
        "No through routes",
        "1 for a zone: a route may start or end there, but not pass through.",
    ),
    "opening_cost": ("Cost to open", "What it costs to open a candidate. If blank, the site exists."),
    "expansion_cost": ("Cost to expand", "What the site's extra capacity costs. If blank, it cannot grow."),
    "extra_capacity": ("Extra capacity", "What expanding the site adds to its capacity."),
    "road_protection_cost": ("Cost to protect the road", "What it costs to keep the road open. 1 if blank."),
    "road_attack_cost": ("Cost to cut the road", "What it costs to close the road both ways. 1 if blank."),
}


def title(role: str) -> str:
    return _WORDS[role][0]


def meaning(role: str) -> str:
    return f"{_WORDS[role][1]} In files: {role}.".strip()


@dataclass(frozen=True)
class Need:
    """A role that a problem reads, and in words what stands in where the data gives nothing."""

    role: str
    default: str = "1"
    kind: Kind = "nodes"
    # False if the settings give the values whatever the data holds.
    may_use_column: bool = True
    # Whether few tables have it, so that its default need not be mentioned beside the answer.
    is_quiet: bool = False
    # Whether it is meant for some rows only, so that blanks are no cause for a warning.
    is_for_some: bool = False


# These two are not columns, but follow from several.
DISTANCE = Need("distance", kind="links")
DIRECTION = Need("direction", kind="links")
