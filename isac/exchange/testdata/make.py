"""Writes cells.mat: the channel of data/examples/echoes.npz in cells and structs; and ragged.mat.

The files result-v*.mat and result-v*.npz are never written again: every release must read them.
"""
import numpy as np
from scipy.io import savemat

source = np.load("../../../data/examples/echoes.npz")
H, G = source["H"], source["G"]


def cell(matrices):
    c = np.empty((1, len(matrices)), object)
    for i, matrix in enumerate(matrices):
        c[0, i] = matrix
    return c


savemat("cells.mat", dict(H=cell(H), G=cell(G), T=2, vectors=cell(H[:, 0, :, None]), run=dict(H=np.moveaxis(H, 0, -1)),
                          users=np.array([(h,) for h in H], [("H", object)])))

# Entry a of user k in draw d, all counted from 0, is 100d + 10k + a. Of the links, the second is
# empty, the first has one path and the third has three equal ones.
row = np.arange(4.0)[None]
grid = np.empty((2, 3), object)
for k, d in np.ndindex(grid.shape):
    grid[k, d] = row + 100 * d + 10 * k
savemat("ragged.mat", dict(grid=grid, runs=cell([dict(user=cell([dict(h=h) for h in draw])) for draw in grid.T]),
                           links=np.array([(row.T,), (np.zeros((0, 0)),), (np.tile(row.T + 20, 3),)], [("coeff", object)])))
