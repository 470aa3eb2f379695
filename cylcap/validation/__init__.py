"""Physical tests against the solver, the surrogate and the rules, and their reliability."""
