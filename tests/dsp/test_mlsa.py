import numpy as np

from kirihari.dsp import cepstrum
from kirihari.dsp.mlsa import mlsa_filter


def test_each_frame_has_the_response_that_its_mel_cepstrum_stands_for():
    spectra = 1.5 * np.random.default_rng(0).normal(size=(2, 25)) / np.arange(1, 26)
    impulses = np.zeros(4096)
    impulses[[0, 3072]] = 1
    out = mlsa_filter(impulses, spectra.repeat(16, 0), 128)
    for response, mcep in zip((out[:1024], out[3072:]), spectra, strict=True):
        wanted = mcep @ cepstrum.basis(np.linspace(0, np.pi, 513))
        assert np.abs(np.log(np.abs(np.fft.rfft(response))) - wanted).max() < 0.01
