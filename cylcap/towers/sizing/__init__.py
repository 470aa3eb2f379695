"""The lightest walls that meet a tower's requirements, by a code's formula or as one shell."""
