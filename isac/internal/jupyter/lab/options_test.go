package lab

import (
	"slices"
	"strings"
	"testing"
)

func TestTheUsersOptionsReplaceOurs(t *testing.T) {
	const url = "--LabApp.default_url=/lab/tree/notebooks "
	for extra, want := range map[string]string{
		"--debug":                       "--ip=127.0.0.1 --notebook-dir=/w " + url + "--port=9 --no-browser",
		"--ip=0.0.0.0":                  "--notebook-dir=/w " + url + "--port=9 --no-browser",
		"--ip 0.0.0.0 --port 7":         "--notebook-dir=/w " + url + "--no-browser",
		"--ServerApp.ip=* --no-browser": "--notebook-dir=/w " + url + "--port=9",
		"--ServerApp.root_dir=/a.b":     "--ip=127.0.0.1 --port=9 --no-browser",
		"--LabApp.default_url=/doc":     "--ip=127.0.0.1 --notebook-dir=/w --port=9 --no-browser",
		"--log-level ip":                "--ip=127.0.0.1 --notebook-dir=/w " + url + "--port=9 --no-browser",
	} {
		got, err := Options{Port: 9, NoBrowser: true, Extra: strings.Fields(extra)}.arguments("/bin/jupyter-lab", "/w")
		got = slices.DeleteFunc(got, func(option string) bool { return option == "--allow-root" })
		if strings.Join(got, " ") != want+" "+extra || err != nil {
			t.Errorf("%s: %q, %v", extra, got, err)
		}
	}
}

func TestTheTokenStaysOnBeyondLoopback(t *testing.T) {
	for extra, refused := range map[string]bool{
		"--ip=0.0.0.0 --ServerApp.token=":                        true,
		"--NotebookApp.ip * --IdentityProvider.token=''":         true,
		"--ip=0.0.0.0 --ServerApp.token abc":                     false,
		"--ip=0.0.0.0 --ServerApp.token= --ServerApp.password=x": false,
		"--ip=::1 --ServerApp.token=":                            false,
		"--ServerApp.token=":                                     false,
	} {
		if _, err := (Options{Extra: strings.Fields(extra)}).arguments("jupyter-lab", "/w"); (err != nil) != refused {
			t.Errorf("%s: %v", extra, err)
		}
	}
}
