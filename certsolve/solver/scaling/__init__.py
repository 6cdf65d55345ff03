"""Moving a tensor along its orbit toward a spectrum, and rounding the result to a vertex witness."""
