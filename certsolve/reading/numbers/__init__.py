"""Coefficients: symbolic as typed, and in the end numbers of one field.

This algebra rests on FLINT, because none of it is as quick in SymPy (benchmarks/number_fields.py, with
figures in docs/notation.md). Importing SymPy alone takes many times as long as reading a tensor. Beyond that:

- `tower` and `subfield`: `primitive_element` and `minimal_polynomial` are several times slower for all but
  one square root.
- `scalars`, `atoms` and `radicals`: a SymPy expression has no place for the rounding radius of a decimal,
  and its arithmetic cannot be stopped at a limit on the work.
- `floats` and `evidence`: `nsimplify` has an answer for every decimal, where most must be refused.
"""
