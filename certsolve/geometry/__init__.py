"""Cones, polytopes and projections, in exact arithmetic."""
