"""The trusted mathematics. Start at `claims`; section 11 of the specification lists the files."""
