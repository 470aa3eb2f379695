"""From what a caller asks to the cheapest model that can hold the answer."""
