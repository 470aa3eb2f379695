"""What the jobs share: units for people, the names of failures, and the physical tests."""
