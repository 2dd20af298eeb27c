"""What the columns are called on the page, and what they are for."""

_TITLES = {
    "source": "From",
    "target": "To",
    "label": "Name",
    "x": "x",
    "y": "y",
    "leader_cost": "Cost to us",
    "follower_cost": "Cost to the rival",
    "positive_threshold": "Threshold for us",
    "negative_threshold": "Threshold for the rival",
    "increase_cost": "Cost to raise",
    "decrease_cost": "Cost to lower",
    "increase_cost_x": "Cost to raise x",
    "decrease_cost_x": "Cost to lower x",
    "increase_cost_y": "Cost to raise y",
    "decrease_cost_y": "Cost to lower y",
    "max_increase": "May rise by",
    "max_decrease": "May fall by",
    "position_x": "Drawn at x",
    "position_y": "Drawn at y",
}
_USES = {
    "weight": "How strongly one node sways the other. 1 if blank.",
    "probability": "The chance that a message passes along the link.",
    "length": "The distance along the link. 1 if blank.",
    "demand": "How much service the node needs. 1 if blank.",
    "value": "What winning the node is worth. 1 if blank.",
    "max_increase": "The largest rise, as a fraction of the present demand or length.",
    "max_decrease": "The largest fall, as a fraction of the present demand or length.",
    "leader_cost": "What it costs us to seed the node.",
    "follower_cost": "What it costs the rival to seed the node.",
    "positive_threshold": "The weight of neighbours that wins the node over to us.",
    "negative_threshold": "The weight of neighbours that wins the node over to the rival.",
}


def title(column: str) -> str:
    return _TITLES.get(column, column.capitalize())


def use(column: str) -> str:
    return f"{_USES.get(column, '')} In files: {column}.".strip()
