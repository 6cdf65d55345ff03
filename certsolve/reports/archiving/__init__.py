"""Bundles of certificates that a referee can check without the solver."""
