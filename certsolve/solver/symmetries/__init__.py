"""Group elements that undo a permutation of the factors on one tensor, or on a whole family."""
