"""The stored voice, between building and speaking."""
