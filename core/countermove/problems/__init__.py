"""The five problems, each in a package that imports no other's, and what some of them share."""
