//go:build integration

package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	runPython = `"$(command -pv python3)" -c`
	runOctave = "octave-cli --quiet --norc --no-history --eval"
)

// Each example of the manual prints, in its last line, the min SINR that it computes from the design.
func TestManualExamplesInPythonAndOctave(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/files.md")
	if err != nil {
		t.Fatal(err)
	}
	bin := t.TempDir()
	runScript(t, ".", "go build -o", filepath.Join(bin, "isac"), ".")
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	for _, example := range []struct{ language, command, design string }{{"python", runPython, "design.npz"}, {"matlab", runOctave, "design.mat"}} {
		_, code, _ := strings.Cut(string(manual), "```"+example.language+"\n")
		if code, _, _ = strings.Cut(code, "```"); code == "" || strings.Count(code, "\n") > 10 {
			t.Fatalf("the manual has no %s example of at most ten lines:\n%s", example.language, code)
		}
		folder := t.TempDir()
		output := strings.Fields(runScript(t, folder, example.command, code))
		certified := solveJSON(t, folder, "--certify %"+example.design)
		var printed float64
		if _, err := fmt.Sscan(output[len(output)-1], &printed); err != nil || !(math.Abs(printed-*certified.MinSINRdB) < 1e-3) || certified.MinSCNRdB == nil {
			t.Errorf("%s prints %q, and its design has %v dB", example.language, output, *certified.MinSINRdB)
		}
	}
}

// numpyScoreVersion3 recomputes (12) and (14) on each subcarrier from a result file alone, with the
// extra noise of a robust design. It prints the means of the minima in dB.
const numpyScoreVersion3 = `
import sys, numpy as np, scipy.io
for name in sys.argv[1:]:
    r = scipy.io.loadmat(name) if name.endswith(".mat") else dict(np.load(name, allow_pickle=False))
    number = lambda key, default=0: r[key].item() if key in r else default
    assert number("polarisac_format") == 3, name
    S, ports = int(number("subcarriers", 1)), 1 + int(number("polarized"))
    chains = lambda P: np.kron(np.eye(len(P)), np.ones((ports, 1))) * P[:, :ports].reshape(-1, 1)
    minima = []
    for s in range(S):
        H, W, F, sinr, scnr = (r[key][s] if S > 1 else r[key] for key in ("H", "W", "F", "sinr", "scnr"))
        G = r["G"][s] if r["G"].ndim == 4 else r["G"]
        X, sent = chains(r["Ptx"]) @ W, (abs(W) ** 2).sum()
        variance = lambda A, key: number(key) / (1 + number(key)) * (abs(A) ** 2).reshape(len(A), -1).mean(1)
        def ratios(power, noise):
            return np.diagonal(power) / (power.sum(1) - np.diagonal(power) + noise)
        Y = np.einsum("ka,kap,pn->kn", r["Pu"], H, X) if H.ndim == 3 else H @ X
        users = ratios(abs(Y) ** 2, 10 ** (number("user_noise_dbm") / 10 - 3) + sent * variance(H, "robust_user_nmse"))
        echoes = (abs(np.einsum("mt,qmn->tqn", F.conj(), chains(r["Prx"]).T @ G @ X)) ** 2).sum(2)
        noise = 10 ** (number("radar_noise_dbm") / 10 - 3) + sent * variance(G, "robust_echo_nmse").sum()
        targets = ratios(echoes, noise * (abs(F) ** 2).sum(0))
        assert np.allclose(users, sinr.ravel(), rtol=1e-8) and np.allclose(targets, scnr.ravel(), rtol=1e-8), name
        assert np.isclose(10 * np.log10(sent) + 30, number("used_power_dbm", number("power_dbm"))), name
        minima.append([users.min(), targets.min()])
    print(*10 * np.log10(minima).mean(0))
`

// octaveScoreJoint does the same for a joint design, and saves the file again as Octave writes it.
const octaveScoreJoint = `
r = load('joint.mat');
chains = @(P) kron(eye(rows(P)), [1; 1]) .* reshape(P.', [], 1);
for s = 1:r.subcarriers
  X = chains(r.Ptx) * squeeze(r.W(s, :, :));
  for k = 1:size(r.H, 2)
    p = abs(r.Pu(k, :) * squeeze(r.H(s, k, :, :)) * X) .^ 2;
    sinr(s, k) = p(k) / (sum(p) - p(k) + 10^(r.user_noise_dbm/10 - 3));
  end
end
assert(sinr, r.sinr, -1e-8); assert(r.model, 'cdl-c'); assert(r.array_rows, 2);
save('-v7', 'resaved.mat', '-struct', 'r');
printf('%.12f %.12f\n', mean(10*log10(min(sinr, [], 2))), mean(10*log10(min(r.scnr, [], 2))));
`

func TestVersion3InSciPyAndOctave(t *testing.T) {
	const small = "--antennas 4 --users 2 --targets 2 --clutter 1 --radar-streams 1 --solver alm "
	folder, printed := t.TempDir(), map[string]solveOutput{}
	var names []string
	for name, line := range map[string]string{
		"joint":       small + "--subcarriers 3 --model cdl-c --array-rows 2",
		"power":       small + "--objective power --min-sinr-db 3 --min-scnr-db -5",
		"robust":      small + "--nmse-db -10 --robust",
		"unpolarized": "--channel @unpolarized.mat --solver alm",
	} {
		for _, file := range []string{name + ".mat", name + ".npz"} {
			solveJSON(t, folder, line+" --out %"+file)
			names, printed[file] = append(names, file), solveJSON(t, folder, "--certify %"+file)
		}
	}
	lines := strings.Split(runScript(t, folder, runPython, append([]string{numpyScoreVersion3}, names...)...), "\n")
	for i, name := range names {
		checkMinima(t, name, lines[i], printed[name])
	}
	checkMinima(t, "Octave", runScript(t, folder, runOctave, octaveScoreJoint), printed["joint.mat"])
	resaved := solveJSON(t, folder, "--certify %resaved.mat")
	checkMinima(t, "resaved by Octave", fmt.Sprint(*resaved.MinSINRdB, *resaved.MinSCNRdB), printed["joint.mat"])
}
