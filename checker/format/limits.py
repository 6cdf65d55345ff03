"""Bounds on what a certificate may ask for. Past one of them the verdict is "undecided"."""

from checker.errors import Undecided

MEMORY = 2**31  # bytes that each process of the command line may take, on Linux
BYTES = 2**27  # of the file, packed or unpacked
VALUES = 10**8  # commas, quotes, brackets and braces in the file, weighted by the memory that they take
OBJECTS = 10**6  # opening braces in the file
KEYS = 100  # of one object
DIGITS = 10**5  # characters of one rational
SHORT_DIGITS = 1000  # characters of one coefficient of an inequality or of the minimal polynomial
COORDINATES = 256  # sum of the factors' matrix sizes
DEGREE = 128  # indices of one summand
DIMENSION = 10**5  # of the space
FIELD_DEGREE = 128
FIELD_DIGITS = 10**4  # the field's degree times the characters of its longest coefficient
PARAMETERS = 256  # of one orbit witness, and as many relations
TERM_DEGREE = 1000  # total degree of a term
TABLE = 5 * 10**6  # entries of one table of the space
PRODUCTS = 2 * 10**7  # to apply a dense matrix to one slot
WORDS = 10**8  # 64-bit words of one matrix, or of all products in one expansion
WORK = 10**10  # operations on words in one expansion
RAYS = 50_000  # at any stage of the vertex enumeration, plus RAYS_PER_VERTEX for each listed vertex
RAYS_PER_VERTEX = 20
PRECISIONS = (128, 512, 2048, 8192, 32768)  # bits of the ball arithmetic, tried in turn


def within(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise Undecided(f"{what} exceeds the limit of {limit}")
