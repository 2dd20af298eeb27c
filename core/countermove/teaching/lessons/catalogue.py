"""The lessons, in order."""

from countermove.teaching.lessons import (
    backup,
    bilevel,
    competitive,
    fortification,
    influence,
    roads,
    rounding,
    rumour,
)

LESSONS = {
    "competitive": competitive.TOPIC,
    "influence": influence.TOPIC,
    "rumour": rumour.TOPIC,
    "fortification": fortification.TOPIC,
    "roads": roads.TOPIC,
    "backup": backup.TOPIC,
    "bilevel": bilevel.TOPIC,
    "rounding": rounding.TOPIC,
}
