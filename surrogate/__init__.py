"""Cylinders, design rules, model files and inference, on NumPy alone."""
