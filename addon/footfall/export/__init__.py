"""The crowd as one animation for other programs."""
