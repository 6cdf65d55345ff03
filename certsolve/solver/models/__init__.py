"""The solver for spaces with models, where a group element is a word in root vectors."""
