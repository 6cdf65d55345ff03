"""Exact tensors as arrays of floats."""

import numpy as np


def dense(tensor):
    alpha = complex(tensor.field.generator()) if tensor.field else 0
    array = np.zeros(tensor.space.shape, complex)
    for (_, index), value in tensor.entries:
        array[index] = sum(float(c) * alpha**k for k, c in enumerate(value))
    return array
