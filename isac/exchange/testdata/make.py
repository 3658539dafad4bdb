"""Writes cells.mat: the channel of data/examples/echoes.npz in cells and structs.

result-v1.mat and result-v1.npz are never written again: every release must read them.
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
