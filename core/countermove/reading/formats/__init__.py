"""From bytes to tables: one module per file format."""
