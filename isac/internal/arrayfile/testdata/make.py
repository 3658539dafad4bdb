"""Writes the fixtures with NumPy and SciPy. Entry (i, j, k) of each 2x3x4 array is 12i + 4j + k - 5,
times 1 - 2j if it is complex. octave.mat is from make.m."""
import numpy as np
from scipy.io import savemat
from scipy.sparse import eye

real = np.arange(24.0).reshape(2, 3, 4) - 5
z = real * (1 - 2j)

arrays = {"c16": z, "fortran": np.asfortranarray(z), "c8": z.astype("<c8"), "big.c16": z.astype(">c16"),
          **{name: real.astype(name) for name in ("f2", "f4", "i1", "i2", "i4", "i8")}, "big i2": real.astype(">i2"),
          "u1": np.uint8(200), "text": "héllo", "pickle": np.array([None, 1]), "record": np.zeros(1, "f4,i4")}
np.savez_compressed("numpy.npz", **arrays)
with open("version3.npy", "wb") as file:
    np.lib.format.write_array(file, np.asfortranarray(z), version=(3, 0))

cell = np.empty((2, 2), object)
cell[0, 0], cell[1, 0], cell[0, 1], cell[1, 1] = "héllo", z, real, {"inner": z}
users = np.array([(real,), (z,)], [("H", object)])
savemat("scipy.mat", dict(z=z, single=z.astype("c8"), int16=real.astype("i2"), c=cell, users=users, sparse=eye(2)))
savemat("version4.mat", dict(first=1.0, z=z.reshape(6, 4)), format="4")
