"""Training the neural model: examples from runs, and fitting the network to them with PyTorch."""
