"""One guided lesson per problem. Every number in their text comes from a solver.

Each module has a `TITLE` and two tasks for a worker: `prepare() -> Lesson` and `play(move) -> Reply`.
"""
