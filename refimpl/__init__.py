"""Reference values for planar transmission lines, to any number of proved digits."""
