"""The checker's batches on a Dask cluster. The checker itself knows nothing of this."""
