"""Drawing over the viewport with the GPU."""
