"""From tables to a reading: what each table is, and the role of each column."""
