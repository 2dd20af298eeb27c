"""The lessons, in order."""

from countermove.teaching.lessons import backup, bilevel, competitive, fortification, influence, rounding

LESSONS = {
    "competitive": competitive.TOPIC,
    "influence": influence.TOPIC,
    "fortification": fortification.TOPIC,
    "backup": backup.TOPIC,
    "bilevel": bilevel.TOPIC,
    "rounding": rounding.TOPIC,
}
