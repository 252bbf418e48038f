"""From chosen pieces or generated parameters to a waveform."""
