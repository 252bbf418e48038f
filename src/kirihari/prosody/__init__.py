"""Models that predict pitch, duration, power, spectrum and pauses from text."""
