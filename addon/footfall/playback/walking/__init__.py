"""People with a skeleton, whose feet are set down where the run takes them."""
