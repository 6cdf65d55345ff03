"""The search: scaling proposes vertices and cuts, and only those with a witness stay."""
