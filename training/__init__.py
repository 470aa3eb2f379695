"""From a design space to a model file: sample, sweep, audit, fit and calibrate."""
