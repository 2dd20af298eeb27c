"""Remedies as they are typed on the command line."""

from countermove.notes import ASK, Remedy, Value

# What to type after a flag, where that is not plain from the sentence.
_PLACEHOLDERS = {
    "sheet": "NAME",
    "table": "NAME=KIND",
    "distances": "direct|paths",
    "pair": "A,B",
    "site": "X,Y",
}


def flag_of(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def flag_spelling(remedy: Remedy) -> str:
    return " ".join(_typed(keyword, value) for keyword, value in remedy.keywords.items())


def _typed(name: str, value: Value | None) -> str:
    keyword, _, role = name.partition(".")
    flag = flag_of(keyword)
    if role:
        pair = f"{role}={('KIND' if keyword == 'table' else 'NAME') if value is ASK else value}"
        return f'{flag} "{pair}"' if " " in pair else f"{flag} {pair}"
    if isinstance(value, bool):
        return flag if value else f"drop {flag}"
    return f"{flag} {_PLACEHOLDERS.get(keyword, '') if value is ASK else value}".rstrip()
