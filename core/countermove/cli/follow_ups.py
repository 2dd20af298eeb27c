"""The flags for the questions that follow an answer."""

import argparse
from functools import partial

KEYWORDS = ("why_not", "sweep", "vary", "draws")


def add_follow_ups(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("questions that follow the answer").add_argument
    add("--why-not", metavar="ID", help="the best plan with this site or node, or without it if it is chosen")
    add(
        "--sweep",
        type=partial(_name_and_values, "NAME=a,b,c, such as attack=1,2,3"),
        action="append",
        metavar="NAME=a,b,c",
        help="solve again at these values of a numeric setting, or over LOW..HIGH, and score the plan there. "
        "A budget's range gives its real steps. Twice gives a grid",
    )
    add(
        "--vary",
        type=partial(_name_and_values, "ROLE=SHARE, such as demand=30%"),
        action="append",
        metavar="ROLE=30%",
        help="solve again with each value of a role, such as demand, off by up to this share; repeatable",
    )
    add("--draws", type=int, metavar="N", help="how often to vary the data; default: 100")


def _name_and_values(form: str, text: str) -> tuple[str, str]:
    name, _, values = text.rpartition("=")
    if not (name.strip() and values.strip()):
        raise argparse.ArgumentTypeError(f'"{text}" is not {form}')
    return name.strip(), values
