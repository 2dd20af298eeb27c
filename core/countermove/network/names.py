"""Which column of a table plays which role, judged by its name."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache

from countermove.network.roles import ROLES, Kind
from countermove.network.synonyms import (
    ABOUT,
    ALSO_ABOUT,
    AMOUNTS,
    CUSTOMER_WORDS,
    END_WORDS,
    FOLLOWED_WORDS,
    FOLLOWER_WORDS,
    FOLLOWING,
    GLUED,
    LINK_SYNONYMS,
    NODE_SYNONYMS,
    NOMINATION_WORDS,
    OTHER_ENDS,
    PLAIN_ENDS,
    REJECTION_WORDS,
    SITE_WORDS,
    UNITS,
)

# Stands for the second-best names of the demand.
_AMOUNT = "amount"
# The names of further columns are not looked at: a matrix may have tens of thousands.
_MOST_NAMED = 1000


def plain_letters(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().translate(str.maketrans("ıيك", "iیک")))
    return "".join(filter(str.isalnum, letters))


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    """Without case, accents, punctuation or a unit: `Länge (km)` gives `lange`."""
    return plain_letters(re.sub(r"(?<=\S)\s*[(\[].*|[ _](km|mi|m|miles|deg)$", "", name[:80].casefold()))


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    """`WeeklyDemand_2020` gives weekly, demand and 2020."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name[:80])
    return tuple(map(plain_letters, re.findall(r"\d+|[^\W\d_]+", spaced)))


@lru_cache(maxsize=4096)
def _unglued(name: str) -> tuple[str, ...]:
    parts = ((word, GLUED.fullmatch(word)) for word in words_of(name))
    return tuple(each for word, glued in parts for each in (word, *(glued.groups() if glued else ())) if each)


def multiple_of(name: str) -> str:
    """`Population ('000)` gives thousands."""
    words = set(words_of(name))
    if words & {"thousand", "thousands", "000", "1000"}:
        return "thousands"
    return "millions" if words & {"million", "millions", "mn", "mio"} else ""


def is_yearly(name: str) -> bool:
    """Whether a chance under this name is that in a year, as in `Annual probability`."""
    words = {"annual", "annually", "annum", "yearly", "year", "yr", "pa", "aep", "jahr", "jahrlich", "anual"}
    return bool(words & set(words_of(name))) or "p.a." in name.lower()


def length_unit(name: str) -> str:
    words = set(words_of(name))
    return next((unit for unit, names in UNITS.items() if words & set(names.split())), "")


def party_of(name: str) -> str | None:
    """Whether a name speaks of "customers" or of "sites", by the first word that says so."""
    for word in words_of(name):
        for party, words in (("customers", CUSTOMER_WORDS), ("sites", SITE_WORDS)):
            if {word, word.removesuffix("s")} & _plain_words(words):
                return party
    return None


def is_amount(name: str) -> bool:
    """Such as `Orders`: the demand, unless a column has a better name."""
    return _rank(name, "nodes", _AMOUNT) is not None


def _has_word(name: str, words: str) -> bool:
    return any({word, word.removesuffix("s")} & _plain_words(words) for word in words_of(name))


@lru_cache
def _plain_words(words: str) -> frozenset[str]:
    return frozenset(map(plain_letters, words.split()))


def is_nomination(name: str) -> bool:
    """Such as `friend1` or `2nd choice`, but not `number of friends`."""
    return _has_word(name, NOMINATION_WORDS) and not _has_word(name, "count number num total n phone email")


def is_rejection(name: str) -> bool:
    return _has_word(name, REJECTION_WORDS)


def stem_of(name: str) -> str:
    """Equal for the numbered columns of one question."""
    return " ".join(word for word in words_of(name) if not word.isdecimal())


def is_identifier(name: str) -> bool:
    return bool({"id", "code", "no", "nr", "key", "index", "objectid", "fid", "gid"} & set(words_of(name)))


def named_ends(header: Sequence[str], pairs: Sequence[str] = (*PLAIN_ENDS, *OTHER_ENDS)) -> dict[str, int]:
    """The source and target columns, if both are among `pairs` (also as `from_node`, `SourceId`...)."""
    header = header[:_MOST_NAMED]
    names, joined = [plain_name(name) for name in header], " ".join(map(plain_letters, header))
    ends = [pair.split() for pair in pairs if all(end in joined for end in pair.split())]
    for pair in ends:
        found = []
        for end in pair:
            pattern = re.compile(END_WORDS + end + END_WORDS)
            matches = [column for column, name in enumerate(names) if pattern.fullmatch(name)]
            found += sorted(matches, key=lambda column: len(names[column]))[:1]
        if len(set(found)) == 2:
            # As in `Source (follower)` and `Target (followed)`.
            is_backward = _has_word(header[found[0]], FOLLOWER_WORDS) and _has_word(
                header[found[1]], FOLLOWED_WORDS
            )
            found = found[::-1] if is_backward else found
            return {"source": found[0], "target": found[1]}
    # Any two names that differ only in the pair's words, as `from_town` and `to_town`.
    words = [words_of(name) for name in header]
    for first, second in (pair for pair in ends if " ".join(pair) in PLAIN_ENDS):
        for column, name in enumerate(words):
            twin = tuple(second if word == first else word for word in name)
            if first in name and twin in words and not _gives_a_number(header[column]):
                return {"source": column, "target": words.index(twin)}
    return _following_ends(header) if FOLLOWING[-1] in pairs else {}


def _following_ends(header: Sequence[str]) -> dict[str, int]:
    """The followed and the follower, by any word of their names. Of two columns, one such name is enough."""
    words = [set(words_of(name)) for name in header]
    if any(each & {"count", "number", "num", "total", "n"} for each in words):
        return {}
    is_pair = len(header) == 2 and all(header) and all(map(str.isalpha, map(plain_letters, header)))
    followers = {*FOLLOWER_WORDS.split(), *["followers"] * (not any(map(is_identifier, header)))}
    source = [at for at, each in enumerate(words) if each & set(FOLLOWED_WORDS.split()) and "by" not in each]
    target = [at for at, each in enumerate(words) if each & followers or each >= {"followed", "by"}]
    if is_pair and len(source) + len(target) == 1:
        source, target = source or [1 - target[0]], target or [1 - source[0]]
    is_clear = len(source) == len(target) == 1 and source != target
    return {"source": source[0], "target": target[0]} if is_clear else {}


def _gives_a_number(name: str) -> bool:
    roles = ("x", "y", "latitude", "longitude", "demand")
    return any(_rank(name, "nodes", role) for role in roles) or bool(
        {"date", "time", "year"} & {*words_of(name)}
    )


def numbered_ends(header: Sequence[str]) -> dict[str, int]:
    """Two columns such as `Vertex 1` and `Vertex 2`, or `person_a` and `person_b`."""
    names = [plain_name(name) for name in header]
    for column, name in enumerate(names):
        twin = name[:-1] + {"1": "2", "a": "b"}.get(name[-1:], "?")
        is_series = name[:-1] + {"1": "3", "a": "c"}.get(name[-1:], "?") in names and name[:-1] != "v"
        # Beside a customer, `DC1` and `DC2` head distances.
        is_series |= party_of(header[column]) == "sites" and party_of(header[0]) == "customers"
        if name[:-1].isalpha() and name[:-1] not in ("x", "y", "demand") and twin in names and not is_series:
            return {"source": column, "target": names.index(twin)}
    return {}


def party_ends(header: Sequence[str]) -> dict[str, int]:
    """A column of customers and one of sites, in the order in which they stand."""
    parties = [None if fitting_roles(name) else party_of(name) for name in header]
    if not {"customers", "sites"} <= set(parties):
        return {}
    source, target = sorted(map(parties.index, ("customers", "sites")))
    return {"source": source, "target": target}


@lru_cache(maxsize=4096)
def fitting_roles(name: str) -> frozenset[str]:
    """The roles with values that a name could stand for."""
    kinds: tuple[Kind, ...] = ("links", "nodes")
    found = {role for kind in kinds for role in ROLES[kind] if _rank(name, kind, role)}
    return frozenset(found - {"id", "label", "source", "target"})


@lru_cache(maxsize=256)
def _synonyms(kind: Kind, role: str) -> tuple[dict[str, int], list[tuple[int, set[str]]]]:
    entries = [role, *(LINK_SYNONYMS if kind == "links" else NODE_SYNONYMS).get(role, "").split()]
    entries = AMOUNTS.split() if role == _AMOUNT else entries
    whole: dict[str, int] = {}
    for entry in entries:
        whole.setdefault(plain_name(entry), len(whole))
    return whole, [
        (whole[plain_name(each)], {*map(plain_letters, each.split("+"))}) for each in entries if "*" in each
    ]


@lru_cache(maxsize=2**17)
def _rank(name: str, kind: Kind, role: str) -> tuple[int, bool] | None:
    """How good a name is for a role, 0 being best, and whether the whole of it says so."""
    whole, partial = _synonyms(kind, role)
    if plain_name(name) in whole:
        return whole[plain_name(name)], True
    words = _unglued(name)
    rank = next((rank for rank, wanted in partial if wanted.issubset(words)), None)
    if rank is None or ABOUT.search(" ".join(words)) or ALSO_ABOUT.get(role, set()) & set(words):
        return None
    return rank, False


def is_named_whole(name: str, kind: Kind, role: str) -> bool:
    return plain_name(name) in _synonyms(kind, role)[0]


def candidates(
    header: Sequence[str], kind: Kind, may_play: Callable[[str, int], bool] = lambda role, column: True
) -> dict[str, list[int]]:
    """By role, the columns whose names suggest it equally well. Each stands under one role at most."""
    header = header[:_MOST_NAMED]
    ends = (named_ends(header) or numbered_ends(header) or party_ends(header)) if kind == "links" else {}
    found = {role: [column] for role, column in ends.items()}
    roles = [role for role in ROLES[kind] if role not in ("source", "target")]
    # A name goes to the role that it spells out, and `cost` or `capacity` takes only what no other has.
    owners = {
        at: role for role in roles[::-1] for at, name in enumerate(header) if is_named_whole(name, kind, role)
    }
    # In `Y (lat)` and `x_lon`, the longer word says more.
    owners |= {
        at: angle
        for at, name in enumerate(header)
        for angle, axis in (("latitude", "y"), ("longitude", "x"))
        if kind != "links" and axis in words_of(name) and _rank(name, kind, angle)
    }
    for role in sorted(roles, key=lambda role: role in ("length", "cost", "value", "capacity")):
        taken = {column for columns in found.values() for column in columns}
        ranks = {
            column: rank
            for column, name in enumerate(header)
            if column not in taken and owners.get(column, role) == role
            if (rank := _rank(name, kind, role)) and may_play(role, column)
        }
        if ranks:
            found[role] = _best(header, role, ranks)
    _drop_stray_coordinates(header, found)
    if kind == "nodes" and "demand" not in found:
        taken = {column for columns in found.values() for column in columns}
        amounts = [at for at, name in enumerate(header) if at not in taken and is_amount(name)]
        found |= {"demand": amounts} if (amounts := [at for at in amounts if may_play("demand", at)]) else {}
    return found


def _best(header: Sequence[str], role: str, ranks: dict[int, tuple[int, bool]]) -> list[int]:
    """A whole name beats part of one, unless that part is the better word."""
    best = min((rank for rank, is_whole in ranks.values() if is_whole), default=None)
    if best is None:
        return list(ranks)
    wholes = [column for column, rank in ranks.items() if rank == (best, True)]
    bare = [column for column in wholes if plain_name(header[column]) == plain_letters(header[column])]
    wholes = [column for column in wholes if header[column] == role] or bare or wholes
    return sorted([*wholes, *(column for column, (rank, _) in ranks.items() if rank < best)])


def _drop_stray_coordinates(header: Sequence[str], found: dict[str, list[int]]) -> None:
    """A word such as `long` or `x` makes a coordinate only beside its partner."""
    for pair in (("latitude", "longitude"), ("x", "y")):
        names = [header[found[role][0]] for role in pair if role in found]
        is_loose = any(not is_named_whole(header[found[r][0]], "nodes", r) for r in pair if r in found)
        # Depot X, Depot Y and Depot Z are three depots.
        is_series = any(words_of(name)[-1:] in (("w",), ("a",)) for name in header) or (
            sum(party_of(name) == "sites" and len(words_of(name)[-1]) == 1 for name in header) > 2
        )
        is_second_best = pair[0] == "x" and (is_series or found.keys() >= {"latitude", "longitude"})
        is_length = [plain_name(name) for name in names] in (["lange"], ["laenge"])
        if is_length or (is_loose and (len(names) < 2 or is_second_best)):
            for role in pair:
                found.pop(role, None)


def named_roles(header: Sequence[str], kind: Kind) -> dict[str, int]:
    """The roles that the names suggest, each with its first column."""
    return {role: columns[0] for role, columns in candidates(header, kind).items()}
