import numpy as np

from kirihari.dsp.prediction import line_spectra, predictor, resonances

HZ, WIDTH_HZ = np.array([500.0, 1700.0, 3100.0]), np.array([90.0, 130.0, 200.0])
POLES = np.exp(np.pi * (1j * HZ - WIDTH_HZ / 2) / 4000)
POLYNOMIAL = np.poly([*POLES, *POLES.conj()]).real


def test_an_all_pole_spectrum_gives_back_its_resonances():
    found = predictor(np.abs(np.fft.rfft(POLYNOMIAL, 2048))[None] ** -2, 6)
    np.testing.assert_allclose(found[0], POLYNOMIAL, atol=1e-5)
    hz, width_hz = resonances(found, 4000)
    rising = hz[0].argsort()[3:]
    np.testing.assert_allclose([hz[0, rising], width_hz[0, rising]], [HZ, WIDTH_HZ], atol=0.1)


def test_line_spectra_are_the_roots_of_the_sum_and_difference_polynomials():
    padded = np.append(POLYNOMIAL, 0)
    angles = np.angle([*np.roots(padded + padded[::-1]), *np.roots(padded - padded[::-1])])
    wanted = np.sort(angles[(angles > 1e-6) & (angles < np.pi - 1e-6)])
    np.testing.assert_allclose(line_spectra(POLYNOMIAL[None])[0], wanted, atol=1e-3)
