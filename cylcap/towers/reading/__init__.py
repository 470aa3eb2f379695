"""Strakes and load cases from tables and from windIO."""
