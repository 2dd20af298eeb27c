"""Plays hundreds of seed sets or boxes at once, one in each bit of a word."""
