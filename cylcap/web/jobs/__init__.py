"""What each route computes, apart from HTTP, so that a worker process can do it too."""
