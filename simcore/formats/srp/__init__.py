"""The SRP simulator's files: output.txt, and its plans."""
