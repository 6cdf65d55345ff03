"""Bounds on what a certificate may ask for. Past one of them the verdict is "undecided"."""

from checker.errors import Undecided

MEMORY = 2**33  # bytes that each process of a check may take, on Linux
SECONDS = 60  # of a check by default, plus SECONDS_PER_MB for each megabyte of the file, gzipped
SECONDS_PER_MB = 600
BYTES = 2**30  # of the file, packed or unpacked
VALUES = 10**9  # commas, quotes, brackets and braces in the file, weighted by the memory that they take
OBJECTS = 10**6  # opening braces in the file
KEYS = 100  # of one object
DIGITS = 10**5  # characters of one rational
SHORT_DIGITS = 1000  # characters of one coefficient of an inequality or of the minimal polynomial
COORDINATES = 256  # sum of the factors' n
DEGREE = 128  # indices of one summand
DIMENSION = 10**5  # of the space, and its number of summands
TABLE = 5 * 10**6  # entries in the table of the weights
FIELD_DEGREE = 128
FIELD_DIGITS = 10**4  # the field's degree times the characters of its longest coefficient
PARAMETERS = 256  # of one orbit witness or of a family, and as many relations
EXPONENT = 1000  # of a parameter
IMAGES = 2 * 10**6  # points, and as many inequalities, once the orbits are closed


def within(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise Undecided(f"{what} exceeds the limit of {limit}")
