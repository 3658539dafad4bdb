"""The beam bound of result files (.npz) by CVXOPT, on dense real matrices.

    python3 least_power.py FILE...    prints file,watts,seconds for each
"""
import sys
import time

import numpy as np
from cvxopt import matrix, solvers


def outer(v):
    return np.outer(v.conj(), v)


def real(A):
    return np.block([[A.real, -A.imag], [A.imag, A.real]]).ravel()


def combiner(polarizations, elements, ports):
    P = np.zeros((ports, len(polarizations)), complex)
    for chain, m in enumerate(elements.ravel().astype(int)):
        P[2 * m:2 * m + 2, chain] = polarizations[chain]
    return P


def levels(ratios, weights):
    return (ratios / weights).min(initial=np.inf) * weights * np.ones(len(ratios))


def least_power(r):
    H, G, F = r["H"], r["G"], r["F"]
    sinr, scnr = levels(r["sinr"], r.get("user_weights", 1)), levels(r["scnr"], r.get("target_weights", 1))
    user_noise, radar_noise = (10 ** (r[name].item() / 10 - 3) for name in ("user_noise_dbm", "radar_noise_dbm"))
    Ptx, Prx = combiner(r["Ptx"], r["tx_element"], G.shape[2]), combiner(r["Prx"], r["rx_element"], G.shape[1])
    h = [p @ Hk @ Ptx for p, Hk in zip(r["Pu"], H)]
    heard = np.einsum("mt,qmn->tqn", F.conj(), Prx.T @ G @ Ptx)
    targets = [real((1 + scnr[t]) * outer(d[t]) - scnr[t] * sum(map(outer, d))) for t, d in enumerate(heard)]
    cones = [matrix(np.array([real(((1 + sinr[j]) * (j == k) - sinr[j]) * outer(v)) for j, v in enumerate(h)] + targets).T)
             for k in range(max(len(h), 1))]
    cost = -np.concatenate([sinr * user_noise, scnr * radar_noise * (abs(F) ** 2).sum(0)])
    solution = solvers.sdp(matrix(cost), Gl=matrix(-np.eye(len(cost))), hl=matrix(0 * cost), Gs=cones,
                           hs=[matrix(np.eye(2 * Ptx.shape[1]))] * len(cones), options=dict(show_progress=False, abstol=0, feastol=1e-6))
    return -solution["primal objective"]


for name in sys.argv[1:]:
    result = dict(np.load(name))
    start = time.perf_counter()
    watts = least_power(result)
    print(f"{name},{watts:.9g},{time.perf_counter() - start:.3f}")
