"""The address at which the room can reach this server."""

import ipaddress
import socket
from urllib.parse import urlsplit

import psutil

_EVERYWHERE = ("0.0.0.0", "::", "")


def is_local(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def room_addresses(page_url: str, listening_on: str) -> list[str]:
    """Pages' addresses to offer the room, the likeliest first; none if only this machine can reach it."""
    url = urlsplit(page_url)
    if url.hostname and not is_local(url.hostname):
        # However the lecturer got here, through a proxy or not, others can too.
        return [page_url]
    if is_local(listening_on):
        return []
    hosts = _own_addresses() if listening_on in _EVERYWHERE else [listening_on]
    return [url._replace(netloc=f"{host}:{url.port or 80}").geturl() for host in hosts]


def _own_addresses() -> list[str]:
    """Read from the network cards, with nothing sent."""
    states = psutil.net_if_stats()
    found = [
        ipaddress.IPv4Address(each.address)
        for card, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if each.family == socket.AF_INET and card in states and states[card].isup
    ]
    # Virtual machines and containers mostly take 172.x, or the first address of a network of their own.
    found.sort(key=lambda each: (each.packed[0] == 172, each.packed[3] == 1))
    return [str(each) for each in found if not (each.is_loopback or each.is_link_local)]
