"""The view inside the building. It is drawn over the viewport, so no object is added, hidden or changed."""
