"""Many runs of one or more designs, in processes or on a cluster."""
