"""A Run to animated people."""
