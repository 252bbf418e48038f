import numpy as np
import soundfile

from kirihari.listening.design import Design, Stimulus, System

ITEMS = ("s1", "s2", "s3", "s4")


def design_of(test, names="abc", **more):
    stimuli = {item: Stimulus(f"{item}.wav", 0) for item in ITEMS}
    return Design(test, {name: System(name, stimuli) for name in names}, seed=1, **more)


def tone_folder(folder, hz, amplitude=0.1, rate=16000, silence_s=0.0, suffix=".wav"):
    """A system that can be told by its frequency."""
    folder.mkdir(parents=True)
    tone = amplitude * np.sin(2 * np.pi * hz * np.arange(rate // 5) / rate)
    for item in ITEMS:
        soundfile.write(folder / f"{item}{suffix}", np.pad(tone, (0, int(silence_s * rate))), rate)
    return folder
