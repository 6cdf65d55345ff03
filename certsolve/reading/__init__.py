"""Tensors, spaces and points as people write them. Nothing here evaluates a user's text as code."""
