"""Errors that a user can act on. They are shown as a message, never as a traceback."""


class KirihariError(Exception):
    """Something is wrong with an input. The message names the file, the cause and the remedy."""


class AudioError(KirihariError):
    """A recording cannot be used."""


class CorpusError(KirihariError):
    """A corpus, a transcript or a correction cannot be used."""


class ConfigError(KirihariError):
    """A setting is unknown or out of range."""


class TextError(KirihariError):
    """A text, a reading or a dictionary cannot be read."""


class VoiceError(KirihariError):
    """A voice folder is missing, damaged or of a later format."""
