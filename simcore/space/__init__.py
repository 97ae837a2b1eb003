"""Where one can walk: triangles or a polygon in, a layered surface and its obstacle lines out."""
