"""The command sqlite-rail. Its modules are not an interface for other programs."""
