"""Signal analysis and modification, as plain functions on arrays."""
