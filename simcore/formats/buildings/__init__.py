"""Buildings from IFC files and DXF plans, as meshes that a scene can take."""
