"""The public way to speak from Python."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from kirihari.selection.search import Search
from kirihari.speaking.options import Controls, Options
from kirihari.speaking.speaker import Speaker
from kirihari.speaking.speech import Speech, concatenate
from kirihari.voice.stored import StoredVoice

STREAMING = Controls(search=Search(latency_steps=10))


class Voice:
    """A built voice. Threads may share one."""

    def __init__(self, speaker: Speaker) -> None:
        self._speaker = speaker

    @classmethod
    def load(cls, path: str | Path) -> "Voice":
        """Open a voice folder. Raises VoiceError if it is missing, damaged or of a later format."""
        return cls(Speaker(StoredVoice(Path(path))))

    @property
    def language(self) -> str:
        return self._speaker.voice.language.code

    @property
    def sample_rate(self) -> int:
        return self._speaker.voice.sample_rate

    def say(self, text: str, **options: Any) -> Speech:
        """Speak a text. The keywords are those of `kirihari say`; see docs/speaking.md."""
        return concatenate(self._speaker.stream(text, Options(**options), Controls()))

    def stream(self, text: str, **options: Any) -> Iterator[Speech]:
        """Like `say`, but chunks come while the search goes on, in constant memory.

        Each chunk's units are placed within that chunk.
        """
        return self._speaker.stream(text, Options(**options), STREAMING)
