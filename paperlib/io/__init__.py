"""Reading users' files and writing results. No numerical module depends on this package."""
