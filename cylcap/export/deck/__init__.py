"""A shell of revolution as a CalculiX or Abaqus input file, for an independent check."""
