"""The currency that a column of costs states in its name."""

import re

from countermove.network.columns import column_of
from countermove.network.model import Network
from countermove.network.names import multiple_of

_CODES = "EUR USD GBP CHF JPY CNY INR CAD AUD NZD SEK NOK DKK PLN CZK HUF RON BRL MXN ZAR SGD HKD KRW AED"
_CURRENCY = re.compile(
    rf"(?:\b[A-Z]{{1,2}})?\$|[€£¥₹₺₩]|(?<![A-Za-z])(?i:{'|'.join(_CODES.split())})(?![A-Za-z])"
)
_MULTIPLE = re.compile(r"(?i)(?<![a-z])(k|m|bn)(?![a-z])")


def currency_in(name: str) -> str:
    """Nothing for thousands or millions, since a bare sign would misstate those.

    >>> [currency_in(each) for each in ("Fee (£)", "cost_usd", "Cost in R$", "Cost, k€", "Cost in Europe")]
    ['£', 'USD', 'R$', '', '']
    """
    found = _CURRENCY.search(name)
    return found[0].upper() if found and not (multiple_of(name) or _MULTIPLE.search(name)) else ""


def currency_of(network: Network, *roles: str) -> str:
    """That of the columns with these roles, unless they name several."""
    names = (column_of(network, kind, role) for role in roles for kind in ("nodes", "links"))
    found = {currency_in(name) for name in names if name} - {""}
    return found.pop() if len(found) == 1 else ""
