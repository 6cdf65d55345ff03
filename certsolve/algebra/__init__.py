"""Rationals and number fields."""
