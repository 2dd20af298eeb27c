"""A visitor's work and jobs, and how both outlive a reload or a restart."""
