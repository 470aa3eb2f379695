"""Rules for pressure that is more than a uniform hoop stress on a uniform wall."""
