"""From a tensor to proofs: scaling, then witnesses, then the search, with the public functions on top."""
