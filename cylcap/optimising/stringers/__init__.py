"""Stringers for a bending moment, as the surrogate rates them."""
