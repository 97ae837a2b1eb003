"""A scene's measures and ensembles, as the Results panel shows them."""
