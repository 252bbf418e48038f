"""The stages of a build: each reads and writes files, and is one rule of the workflow."""
