"""The shipped golden sets and their specs. Installed as `refimpl.reference.sets`."""
