"""Bounds on what a certificate may ask for. Past one of them the verdict is "undecided"."""

from checker.errors import Undecided, require

BYTES = 2**28  # of the file, packed or unpacked
VALUES = 10**7  # commas and opening brackets in the file
DIGITS = 10**5  # characters of one rational
FACTORS = 64  # of the group
MATRIX_SIZE = 128
COORDINATES = 256  # of a point
SUMMANDS = 4096
DEGREE = 128  # indices of one summand
DIMENSION = 10**5  # of the space
FIELD_DEGREE = 128
PARAMETERS = 256
RELATIONS = 256
EXPONENT = 1000
ENTRIES = 3 * 10**7  # of one matrix or table that the checker builds
WORDS = 10**8  # 64-bit words that the result of one expansion may fill
PRODUCTS = 10**10  # products of words in one expansion
RAYS = 10**6  # at any stage of the vertex enumeration
PRECISION = 2**18  # bits of the ball arithmetic


def within(amount: int, limit: int, what: str) -> None:
    require(amount <= limit, f"{what} exceeds the limit of {limit}", Undecided)
