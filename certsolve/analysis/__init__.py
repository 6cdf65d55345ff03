"""Numbers that follow from a polytope, and inclusions between polytopes."""
