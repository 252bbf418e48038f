"""The build report: one page that works offline, and stays small whatever the corpus."""
