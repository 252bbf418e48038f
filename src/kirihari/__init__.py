"""Turn one speaker's recordings into a Japanese or Mandarin text-to-speech voice."""
