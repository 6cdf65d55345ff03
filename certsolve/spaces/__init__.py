"""Groups, their representations, and the vectors and weights of these."""
