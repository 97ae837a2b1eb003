"""The step loop, and what sets it up."""
