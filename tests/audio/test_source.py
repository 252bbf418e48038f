import struct

import numpy as np
import pytest
import soundfile

from kirihari.audio.source import probe, read_blocks, read_mono
from kirihari.errors import AudioError

RATE = 16000
TONE = (0.4 * np.sin(2 * np.pi * 220 * np.arange(2 * RATE) / RATE)).astype(np.float32)
HISS = np.random.default_rng(0).normal(0, 1e-3, len(TONE))


@pytest.mark.parametrize(
    ("kind", "subtype", "tolerance"),
    [
        *(("WAV", subtype, 1e-4) for subtype in ("PCM_16", "PCM_24", "PCM_32", "FLOAT")),
        *((kind, "PCM_24", 1e-4) for kind in ("WAVEX", "RF64", "FLAC", "AIFF")),
        ("OGG", "VORBIS", 0.03),
        ("MP3", "MPEG_LAYER_III", 0.03),
    ],
)
def test_formats_whole_and_in_part(tmp_path, kind, subtype, tolerance):
    path = tmp_path / "声 {1}'.WAV"
    soundfile.write(path, TONE, RATE, subtype, format=kind)
    assert probe(path).samples == len(TONE)
    samples, rate = read_mono(path)
    assert (rate, samples.dtype) == (RATE, np.float32)
    assert np.std(samples - TONE) < tolerance
    assert np.std(read_mono(path, 9000, 20000)[0] - TONE[9000:20000]) < tolerance


@pytest.mark.parametrize(
    "channels", [(TONE, TONE), (TONE, -TONE), (0 * TONE, TONE), (TONE, HISS), (HISS + 0.5, TONE)]
)
def test_stereo_gives_the_speech_at_its_own_level(tmp_path, channels):
    path = tmp_path / "a.wav"
    soundfile.write(path, np.column_stack(channels), RATE, "FLOAT")
    np.testing.assert_allclose(read_mono(path)[0], TONE, atol=1e-6)
    np.testing.assert_allclose(np.concatenate(list(read_blocks(path, 999))), TONE, atol=1e-6)


@pytest.mark.parametrize("kind", ["WAV", "RF64", "AIFF", "FLAC", "MP3"])
def test_a_truncated_file_is_refused(tmp_path, kind):
    path = tmp_path / "a.wav"
    soundfile.write(path, TONE + HISS, RATE, format=kind)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(AudioError, match=r"a\.wav is truncated"):
        read_mono(path)


@pytest.mark.parametrize(("data", "cause"), [(b"", "empty"), (b"<html>" * 50, "not audio")])
def test_what_is_not_audio_is_refused(tmp_path, data, cause):
    (tmp_path / "a.wav").write_bytes(data)
    with pytest.raises(AudioError, match=cause):
        probe(tmp_path / "a.wav")


def test_a_streamed_broadcast_wav_has_its_date_and_length(tmp_path):
    path = tmp_path / "a.wav"
    soundfile.write(path, TONE, RATE)
    plain = path.read_bytes()
    bext = b"bext" + struct.pack("<I", 602) + (bytes(320) + b"2024:03:01").ljust(602, b"\0")
    unknown = b"\xff" * 4
    path.write_bytes(b"RIFF" + unknown + plain[8:36] + bext + b"data" + unknown + plain[44:])
    assert (probe(path).date, probe(path).samples) == ("2024-03-01", len(TONE))


def test_an_mp3_reads_the_same_in_blocks(tmp_path):
    path = tmp_path / "a.mp3"
    soundfile.write(path, np.tile(TONE + 30 * HISS, 4), RATE)
    whole = soundfile.read(path, dtype="float32")[0]
    np.testing.assert_allclose(np.concatenate(list(read_blocks(path, 5000))), whole, atol=1e-5)
    np.testing.assert_allclose(read_mono(path, 90000, 99000)[0], whole[90000:99000], atol=1e-4)
