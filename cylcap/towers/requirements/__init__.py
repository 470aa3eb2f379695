"""What a tower must meet besides buckling: a least wall, a band of frequency, and fatigue."""
