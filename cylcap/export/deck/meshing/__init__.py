"""The bricks of a deck: their sizes, their lattice, and how it makes way for an opening."""
