"""The parts of the `load` benchmark. They need Django to be set up before they are imported."""
