"""Expressions: from words, by a grammar, to values whose space is not yet settled."""
