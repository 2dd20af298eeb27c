"""The functions that `countermove` exports, and what they share with the commands of the same names."""
