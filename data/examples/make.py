"""Writes the MAT, NPY and NPZ files beside this script, with NumPy and SciPy.

The channels are synthetic: random paths through (6)-(11), saved as people save them.
"""
from pathlib import Path

import numpy as np
from scipy.io import savemat

here = Path(__file__).parent
rng = np.random.default_rng(1)


def gaussian(*shape):
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def path(rx, tx, chi=0.1):
    """One path between two arrays, 2 rx by 2 tx, with each antenna's H and V port adjacent."""
    a = np.exp(-1j * np.pi * np.sin(rng.uniform(-np.pi / 2, np.pi / 2)) * np.arange(max(rx, tx)))
    J = np.exp(2j * np.pi * rng.random((2, 2))) * np.sqrt(np.array([[1, chi], [chi, 1]]) / (1 + chi))
    return gaussian() * np.kron(np.outer(a[:rx], a[:tx]), J)


def realization(users=3, scatterers=3, tx=8, rx=6, paths=6):
    H = [sum(path(1, tx) for _ in range(paths)) / np.sqrt(paths) for _ in range(users)]
    return np.array(H), np.array([path(rx, tx) for _ in range(scatterers)])


# As in MATLAB: a cell of structs, users and scatterers on the last axis.
runs = np.empty((1, 2), object)
for i in range(runs.size):
    H, G = realization()
    runs[0, i] = dict(H=np.moveaxis(H, 0, -1), G=np.moveaxis(G, 0, -1), T=2.0)
savemat(here / "campaign.mat", dict(runs=runs, carrier_hz=3.5e9), do_compression=True)

# The documented layout.
H, G = realization()
np.savez(here / "echoes.npz", H=H, G=G, T=2)

# An unpolarized downlink in single precision: 16 antennas, and a column for each of 4 users.
np.save(here / "downlink.npy", gaussian(16, 4).astype(np.complex64))

# Many realizations: 40 snapshots of 4 users and 16 unpolarized antennas, 6 paths each, of unit mean gain.
steering = np.exp(-1j * np.pi * np.sin(rng.uniform(-np.pi / 2, np.pi / 2, (40, 4, 6, 1))) * np.arange(16))
np.savez(here / "drive.npz", csi=((gaussian(40, 4, 6, 1) * steering).sum(2) / np.sqrt(6)).astype(np.complex64))

# Unpolarized ISAC: 3 users, 8 antennas, 2 targets and 1 clutter source.
a = np.exp(-1j * np.pi * np.sin(np.radians([[-35], [20], [50]])) * np.arange(8))
savemat(here / "unpolarized.mat", dict(H=gaussian(3, 8), G=a[:, :, None] * a[:, None, :], T=2.0))

# As from a ray tracer: 24 candidate users on 32 subcarriers in 20 MHz, with 6 dual-polarized antennas.
# Each user has 6 paths with a mean delay of 100 ns. Every eighth candidate is blocked.
frequencies = (np.arange(32) - 15.5) * 20e6 / 32
site = np.array([sum(np.exp(-2j * np.pi * frequencies * rng.exponential(100e-9))[:, None, None] * path(1, 6)
                     for _ in range(6)) / np.sqrt(6) for _ in range(24)])
site[7::8] = 0
np.save(here / "site.npy", site.astype(np.complex64))
