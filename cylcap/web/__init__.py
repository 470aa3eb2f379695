"""`cylcap serve`: the HTTP API, and the explorer page that uses it."""
