"""Running a check: the guard on time and memory, the workers, and the command line."""
