"""The lightest walls that pass a code, or that reach a load factor as one shell."""
