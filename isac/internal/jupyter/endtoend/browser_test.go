//go:build integration && unix

package endtoend

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/launcher"
)

var screenshot = flag.String("screenshot", "", "save a picture of the executed tour in this PNG file")

// startLab runs `isac lab` until the test ends, checks that it listens on host and asks for a
// token, and returns its address and that token.
func startLab(t *testing.T, isac, dir, host string, options ...string) (address, token string) {
	t.Helper()
	listener, err := net.Listen("tcp", host+":0")
	check(t, err)
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	check(t, listener.Close())

	cmd := exec.Command(isac, append([]string{"lab", "--no-browser", "--port", port, "--"}, options...)...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "PATH="+filepath.Dir(debianPython(t))+":"+os.Getenv("PATH"))
	log, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	t.Cleanup(func() {
		check(t, cmd.Process.Signal(syscall.SIGINT))
		check(t, cmd.Wait())
		if conn, err := net.Dial("tcp", host+":"+port); err == nil {
			t.Errorf("Jupyter outlived the command at %v", conn.RemoteAddr())
		}
	})
	link := regexp.MustCompile(`(http://` + regexp.QuoteMeta(host) + `:` + port + `)/\S*\?token=(\w+)`)
	var seen []string
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if match := link.FindStringSubmatch(lines.Text()); match != nil {
			go func() { _, _ = io.Copy(io.Discard, log) }()
			expectTokenNeeded(t, match[1])
			return match[1], match[2]
		}
		seen = append(seen, lines.Text())
	}
	t.Fatalf("no address on %s with a token in\n%s", host, strings.Join(seen, "\n"))
	return "", ""
}

func startBrowser(t *testing.T) *rod.Browser {
	t.Helper()
	chromium, err := exec.LookPath("chromium")
	check(t, err)
	launch := launcher.New().Bin(chromium).Leakless(false).NoSandbox(os.Geteuid() == 0).
		Set("disable-gpu").Set("disable-quic").Set("disable-component-update").
		Set("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
	control, err := launch.Launch()
	check(t, err)
	t.Cleanup(func() {
		launch.Kill()
		launch.Cleanup()
	})
	browser := rod.New().ControlURL(control)
	check(t, browser.Connect())
	return browser.WithPanic(func(err any) { t.Fatal(err) }).Timeout(5 * time.Minute)
}

func expectTokenNeeded(t *testing.T, address string) {
	t.Helper()
	response, err := http.Get(address + "/api/contents")
	check(t, err)
	check(t, response.Body.Close())
	if response.StatusCode != http.StatusForbidden {
		t.Errorf("without the token: %s", response.Status)
	}
}

func TestLabOnTheUsersAddress(t *testing.T) {
	isac, _ := newWorkspace(t)
	startLab(t, isac, checkout(t), "localhost", "--ip=localhost", "--no-browser", "--notebook-dir", t.TempDir())
}

func TestTourInTheBrowser(t *testing.T) {
	isac, dir := newWorkspace(t)
	address, token := startLab(t, isac, dir, "127.0.0.1")
	page := startBrowser(t).MustPage(fmt.Sprintf("%s/notebooks/%s?token=%s", address, tour, token))
	page.MustSetViewport(1200, 900, 1, false)
	page.MustWait(`() => !!(window.Jupyter?.notebook?._fully_loaded && Jupyter.notebook.kernel?.info_reply?.status)`)
	all := func(selector, property string) (values []string) {
		for _, element := range page.MustElements(selector) {
			values = append(values, element.MustProperty(property).Str())
		}
		return values
	}
	pictures, tables := all(".output_png img", "src"), all(".output_html table", "innerText")

	if !page.MustEval(`() => {
		const seed = /(\bseed\b[^=\n]*=\s*)\d+/
		const cell = Jupyter.notebook.get_cells().find(c => c.cell_type == "code" && seed.test(c.get_text()))
		cell?.set_text(cell.get_text().replace(seed, (_, before) => before + 2718))
		Jupyter.notebook.clear_all_output()
		return !!cell
	}`).Bool() {
		t.Fatal("the tour has no parameter called seed")
	}
	page.MustElementR("#menus a.dropdown-toggle", "^Cell$").MustClick()
	page.MustElement("#run_all_cells a").MustClick()
	page.MustWait(`() => !Jupyter.notebook.kernel_busy &&
		Jupyter.notebook.get_cells().every(c => c.cell_type != "code" || c.input_prompt_number > 0) ||
		!!document.querySelector(".output_error")`)
	page.MustWait(`() => !!document.querySelector(".text_cell_render .MathJax_Display .math") &&
		MathJax.Hub.queue.pending + MathJax.Hub.queue.running == 0`)
	if *screenshot != "" {
		page.MustSetViewport(1200, page.MustEval(`() => document.querySelector("#notebook").scrollHeight + 150`).Int(), 1, false)
		page.MustEval(`() => document.querySelector("#site").scrollTo(0, 0)`)
		page.MustScreenshot(*screenshot)
	}

	if failures := all(".output_error, .output_stderr, .merror, .noError", "innerText"); len(failures) > 0 {
		t.Errorf("errors on the page: %q", failures)
	}
	if now := all(".output_png img", "src"); len(now) == 0 || len(now) != len(pictures) || slices.Equal(now, pictures) {
		t.Errorf("%d pictures, want %d and a new one among them", len(now), len(pictures))
	}
	if now := all(".output_html table", "innerText"); len(now) == 0 || len(now) != len(tables) || slices.Equal(now, tables) {
		t.Errorf("tables %q, want %d and a new one among them", now, len(tables))
	}
	expectFigure(t, dir)
}
