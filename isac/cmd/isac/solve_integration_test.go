//go:build integration

package main

import (
	"fmt"
	"math"
	"os/exec"
	"strings"
	"testing"
)

// numpyChannel writes a channel of the paper's size, with Kronecker products as in (6)–(11).
const numpyChannel = `
import numpy as np
rng = np.random.default_rng(5)
def path(rx):
    a = np.exp(-1j * np.pi * np.sin(rng.uniform(-1.5, 1.5)) * np.arange(32))
    J = np.exp(2j * np.pi * rng.random((2, 2))) * [[1, 0.3], [0.3, 1]]
    return complex(*rng.normal(0, 0.7, 2)) * np.kron(np.outer(a[:rx], a), J)
np.savez("channel.npz", H=[sum(path(1) for _ in range(6)) / 6**0.5 for _ in range(8)], G=[path(32) for _ in range(16)], T=8)
`

// numpyScore recomputes (12) and (14) from each result file alone, and prints the minima in dB.
const numpyScore = `
import sys, json, numpy as np, scipy.io
for name in sys.argv[1:]:
    r = scipy.io.loadmat(name) if name.endswith(".mat") else dict(np.load(name, allow_pickle=False))
    def ports(P, elements, antennas):
        B = np.zeros((2 * antennas, len(P)), complex)
        for chain, m in enumerate(elements.ravel().astype(int)):
            B[2 * m:2 * m + 2, chain] = P[chain]
        return B
    def ratios(power, noise):
        own = np.diagonal(power)
        return own / (power.sum(1) - own + noise)
    watts = lambda name: 10 ** (r[name].item() / 10 - 3)
    G, W, F = r["G"], r["W"], r["F"]
    X = ports(r["Ptx"], r["tx_element"], G.shape[2] // 2) @ W
    Y = np.einsum("ka,kap,pn->kn", r["Pu"], r["H"], X) if r["polarized"] else r["H"] @ W
    sinr = ratios(abs(Y) ** 2, watts("user_noise_dbm"))
    S = ports(r["Prx"], r["rx_element"], G.shape[1] // 2).T @ G @ X
    scnr = ratios((abs(np.einsum("mt,qmn->tqn", F.conj(), S)) ** 2).sum(2), watts("radar_noise_dbm") * (abs(F) ** 2).sum(0))
    assert np.allclose(sinr, r["sinr"].ravel(), rtol=1e-8) and np.allclose(scnr, r["scnr"].ravel(), rtol=1e-8), name
    if "antenna_power_dbm" in r:
        assert np.isclose((abs(W) ** 2).sum(1).max(), watts("antenna_power_dbm")) and r["polarisac_format"] == 2, name
        assert np.ptp(sinr / r["user_weights"].ravel()) < 1e-3 * sinr.min() and (r["held_Prx"] == r["Prx"]).all(), name
        assert abs(r["Ptx"].imag).max() > 0.1 and np.iscomplexobj(r["Prx"]), name
    else:
        assert np.isclose((abs(W) ** 2).sum(), watts("power_dbm")) and r["polarisac_format"] == 1, name
    assert len(scnr) == r["T"], name
    assert json.loads(r["scheme_settings"].item())["name"] == r["scheme"].item(), name
    print(10 * np.log10(sinr.min()), 10 * np.log10(scnr.min(initial=np.inf)))
`

// octaveScore does the same for one file, and saves it again in Octave's way.
const octaveScore = `
r = load('dp2.mat');
ports = @(P, m, n) full(sparse([2*m+1; 2*m+2], [1:numel(m), 1:numel(m)]', P(:), n, numel(m)));
X = ports(r.Ptx, r.tx_element, size(r.G, 3)) * r.W;
R = ports(r.Prx, r.rx_element, size(r.G, 2));
for k = 1:size(r.H, 1)
  p = abs(r.Pu(k, :) * squeeze(r.H(k, :, :)) * X) .^ 2;
  sinr(k) = p(k) / (sum(p) - p(k) + 10^(r.user_noise_dbm/10 - 3));
end
for t = 1:r.T
  e = arrayfun(@(q) norm(r.F(:, t)' * R' * squeeze(r.G(q, :, :)) * X)^2, 1:size(r.G, 1));
  scnr(t) = e(t) / (sum(e) - e(t) + 10^(r.radar_noise_dbm/10 - 3) * norm(r.F(:, t))^2);
end
assert(r.scheme, 'dp2'); assert(r.status, 'converged'); assert(jsondecode(r.scheme_settings).array, 'dual');
assert(size(load('plain.mat').H), [4 16]);
save('-v7', 'resaved.mat', '-struct', 'r');
printf('%.12f %.12f\n', 10*log10(min(sinr)), 10*log10(min(scnr)));
`

func runScript(t *testing.T, folder, command string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command("sh", append([]string{"-c", command + ` "$@"`, "sh"}, args...)...)
	cmd.Dir, cmd.Stderr = folder, &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, &stderr)
	}
	return string(output)
}

func checkMinima(t *testing.T, name, line string, want solveOutput) {
	t.Helper()
	var sinr, scnr float64
	if _, err := fmt.Sscan(line, &sinr, &scnr); err != nil || !(math.Abs(sinr-*want.MinSINRdB) < 1e-7) ||
		want.MinSCNRdB != nil && !(math.Abs(scnr-*want.MinSCNRdB) < 1e-7) {
		t.Errorf("%s: recomputed %q (%v); printed %+v", name, line, err, want)
	}
}

func TestResultsInNumPySciPyAndOctave(t *testing.T) {
	const python = `"$(command -pv python3)" -c`
	folder := t.TempDir()
	runScript(t, folder, python, numpyChannel)
	var names []string
	printed := map[string]solveOutput{}
	for name, line := range map[string]string{
		"paper":   "--channel %channel.npz",
		"dp2":     "--scenario @scenario.toml --scene @scene.csv --solver alm --scheme dp2",
		"dp1":     "--channel @campaign.mat --var runs{1} --scheme dp1 --power-dbm 36",
		"variant": smallSolve + "--solver alm --polarization elliptical --user-weights 2,1 --antenna-power-dbm 22 --hold prx=30",
		"plain":   "--channel @downlink.npy --user-axis columns --solver alm",
	} {
		for _, file := range []string{name + ".mat", name + ".npz"} {
			names, printed[file] = append(names, file), solveJSON(t, folder, line+" --out %"+file)
		}
	}
	lines := strings.Split(runScript(t, folder, python, append([]string{numpyScore}, names...)...), "\n")
	for i, name := range names {
		checkMinima(t, name, lines[i], printed[name])
	}

	checkMinima(t, "Octave", runScript(t, folder, "octave-cli --quiet --norc --no-history --eval", octaveScore), printed["dp2.mat"])
	resaved := solveJSON(t, folder, "--certify %resaved.mat")
	checkMinima(t, "resaved by Octave", fmt.Sprint(*resaved.MinSINRdB, *resaved.MinSCNRdB), printed["dp2.mat"])
}
