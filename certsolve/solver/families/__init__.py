"""Families of tensors with parameters: a generic member, its stabiliser, and the special values."""
