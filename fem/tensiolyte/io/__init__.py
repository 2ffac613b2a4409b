"""Tables, measurements, meshes, COMSOL files and plots."""
