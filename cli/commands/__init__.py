"""One module per command, named after it, with `configure(parser)` and `run(arguments)`."""
