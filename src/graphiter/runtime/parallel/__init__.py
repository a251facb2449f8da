"""Spreads the rows of a distance matrix over threads, the workers of an executor, or a Dask cluster."""
