"""The judges. They are models, not listeners, so their scores are predicted ones."""

import os
import sys
import types
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import soxr

RATE = 16000
Audio = tuple[np.ndarray, int]  # float samples and their rate


def _prepared(audio: Audio) -> np.ndarray:
    samples = soxr.resample(audio[0].astype(np.float32), audio[1], RATE)
    return samples * np.float32(10 ** (-26 / 20) / np.sqrt(np.mean(samples**2)))


@cache
def _distillmos() -> Any:
    # Only its command line uses torchaudio, which has no build for every release of torch.
    sys.modules.setdefault("torchaudio", types.ModuleType("torchaudio"))
    import distillmos

    return distillmos.ConvTransformerSQAModel().eval()


def naturalness(audio: Audio) -> float:
    """DistillMOS, from 1 to 5."""
    import torch

    with torch.inference_mode():
        return float(_distillmos()(torch.from_numpy(_prepared(audio))[None]))


@cache
def _whisper() -> Any:
    from faster_whisper import WhisperModel

    folder = os.environ.get("KIRIHARI_WHISPER")
    if not folder:
        sys.exit("Set KIRIHARI_WHISPER to a folder that holds faster-whisper's base model.")
    return WhisperModel(folder, device="cpu", compute_type="int8", local_files_only=True)


def _sounds(text: str, language: str) -> list[str]:
    """By outside readers, so that a misreading of ours counts as an error."""
    if language == "ja":
        import pyopenjtalk

        phones = pyopenjtalk.g2p(text[:300]).lower().split() if text.strip() else []
        return [phone for phone in phones if phone != "pau"]
    import cn2an
    import pypinyin
    import zhconv

    simplified = cn2an.transform(zhconv.convert(text, "zh-cn"), "an2cn")
    return pypinyin.lazy_pinyin(simplified, errors="ignore")


def _edit_distance(one: Sequence[str], other: Sequence[str]) -> int:
    row = list(range(len(other) + 1))
    for i, item in enumerate(one, 1):
        above, row = row, [i]
        for j, theirs in enumerate(other, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (item != theirs)))
    return row[-1]


def error_rate(audio: Audio, text: str, language: str) -> float:
    """Percent of phones (Japanese) or toneless syllables (Mandarin) that Whisper gets wrong."""
    segments, _ = _whisper().transcribe(
        _prepared(audio), language=language, beam_size=1, temperature=0, without_timestamps=True
    )
    wanted = _sounds(text, language)
    heard = _sounds("".join(segment.text for segment in segments), language)
    return 100 * min(1.0, _edit_distance(wanted, heard) / len(wanted))


def _praat_tracks(audio: Audio) -> tuple[np.ndarray, np.ndarray]:
    """MFCCs less their mean, and F0 at the same times."""
    import parselmouth

    sound = parselmouth.Sound(_prepared(audio).astype(np.float64), RATE)
    mfcc = sound.to_mfcc(12, 0.025, 0.01)
    pitch = sound.to_pitch(0.01, 70, 800)
    f0_hz = np.nan_to_num([pitch.get_value_at_time(time) for time in mfcc.xs()])
    cepstra = mfcc.to_array().T[:, 1:]
    return cepstra - cepstra.mean(0), f0_hz


def paired_f0(audio: Audio, reference: Audio) -> np.ndarray:
    """(N, 2) Praat's F0 of the frames that both voice, after dynamic time warping on MFCCs."""
    from kirihari.dsp.warping import warp

    (ours, our_hz), (theirs, their_hz) = _praat_tracks(audio), _praat_tracks(reference)
    path = warp(ours, theirs)
    pairs = np.stack([our_hz[path[:, 0]], their_hz[path[:, 1]]], axis=1)
    return pairs[(pairs > 0).all(1)]


def pitch_agreement(pairs: Sequence[np.ndarray]) -> tuple[float, float]:
    """Correlation of log F0 and RMSE in semitones, pooled within an octave of the median."""
    octaves = np.log2(np.concatenate(pairs))
    octaves = octaves[(np.abs(octaves - np.median(octaves, axis=0)) <= 1).all(1)]
    error = 12 * np.sqrt(np.mean(np.diff(octaves) ** 2))
    return float(np.corrcoef(octaves.T)[0, 1]), float(error)
