"""Proved best moves on networks, against a rival, an attacker or chance."""
