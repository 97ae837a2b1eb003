"""Makes Footfall's people from MakeHuman's base mesh, which is in the public domain (CC0)."""
