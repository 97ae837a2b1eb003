"""The output of the Fire Dynamics Simulator. Frames are read only as they are needed."""
