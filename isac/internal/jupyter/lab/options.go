package lab

import (
	"errors"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Options say how to start Jupyter.
type Options struct {
	Port      uint16 // 0 leaves it to Jupyter
	NoBrowser bool
	// Extra is passed on. Jupyter refuses a setting that is given twice, so these replace ours.
	Extra []string
}

// arguments returns the command line of program, which serves the workspace at root.
func (o Options) arguments(program, root string) ([]string, error) {
	theirs := settings(o.Extra)
	if token, given := theirs["token"]; given && token == "" && theirs["password"]+theirs["hashed_password"] == "" {
		if ip, given := theirs["ip"]; given && !isLoopback(ip) {
			return nil, errors.New("without a token, anyone who reaches this address could run code as you: remove the empty token, or remove --ip and use an SSH tunnel")
		}
	}

	ours := []string{"--ip=127.0.0.1", "--notebook-dir=" + root}
	switch _, elsewhere := theirs["notebook_dir"]; {
	case elsewhere: // may have no notebooks/
	case filepath.Base(program) == "jupyter-lab":
		ours = append(ours, "--LabApp.default_url=/lab/tree/notebooks")
	default: // the names in Notebook 6 and 7
		ours = append(ours, "--NotebookApp.default_url=/tree/notebooks", "--JupyterNotebookApp.default_url=/tree/notebooks")
	}
	if os.Geteuid() == 0 { // as in most containers
		ours = append(ours, "--allow-root")
	}
	if o.Port != 0 {
		ours = append(ours, "--port="+strconv.Itoa(int(o.Port)))
	}
	if o.NoBrowser {
		ours = append(ours, "--no-browser")
	}
	ours = slices.DeleteFunc(ours, func(option string) bool {
		_, replaced := theirs[settingOf(option)]
		return replaced
	})
	return append(ours, o.Extra...), nil
}

// settings returns the values in a command line, whether they follow "=" or a space.
func settings(options []string) map[string]string {
	values := map[string]string{}
	for i, option := range options {
		if !strings.HasPrefix(option, "-") {
			continue
		}
		_, value, joined := strings.Cut(option, "=")
		if !joined && i+1 < len(options) && !strings.HasPrefix(options[i+1], "-") {
			value = options[i+1]
		}
		values[settingOf(option)] = strings.Trim(value, `'"`)
	}
	return values
}

// settingOf gives one name to all spellings of a setting, such as --ip and --ServerApp.ip=….
func settingOf(option string) string {
	name, _, _ := strings.Cut(strings.TrimLeft(option, "-"), "=")
	switch name = strings.ReplaceAll(name[strings.LastIndex(name, ".")+1:], "-", "_"); name {
	case "root_dir":
		return "notebook_dir"
	case "no_browser":
		return "open_browser"
	}
	return name
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && address.IsLoopback()
}
