"""Colour-coded floor plans."""
