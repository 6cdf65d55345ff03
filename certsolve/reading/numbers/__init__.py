"""Coefficients: symbolic as typed, and in the end numbers of one field."""
