"""Proofs that an inequality holds: ambient witnesses, and orbit witnesses from a point or a family."""
