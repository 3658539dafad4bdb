package gonb

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/go-zeromq/zmq4"

	"example.com/polarisac/isac/internal/jupyter/notebook"
)

const (
	startTimeout = 2 * time.Minute
	retryDelay   = 20 * time.Millisecond
)

// Kernel is a running GoNB process.
type Kernel struct {
	ctx     context.Context // ends with the kernel; its cause says why
	stop    context.CancelCauseFunc
	exited  chan struct{}
	scratch string // sockets, scripts and everything that GoNB compiles
	key     signer

	shell, iopub zmq4.Socket
	published    chan message
	cells        []*notebook.Collector // the outputs so far, which a later cell may update
}

// connection is Jupyter's connection file. Over ipc, a "port" is the suffix of a socket's
// file name: parallel kernels cannot race for ports, and other users cannot connect.
type connection struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"`
	Scheme    string `json:"signature_scheme"`
	Key       signer `json:"key"`
	Shell     int    `json:"shell_port"`
	IOPub     int    `json:"iopub_port"`
	Stdin     int    `json:"stdin_port"`
	Control   int    `json:"control_port"`
	Heartbeat int    `json:"hb_port"`
}

// Start launches a kernel whose cells run in dir, and waits until it answers. The kernel
// and all that it started end when ctx does. The caller must Close it.
func (t *Tools) Start(ctx context.Context, dir string) (*Kernel, error) {
	parent := os.TempDir()
	if len(parent) > 70 { // a socket's path has room for about 100 bytes
		parent = "/tmp"
	}
	scratch, err := os.MkdirTemp(parent, "isac-")
	if err != nil {
		return nil, err
	}
	k := &Kernel{scratch: scratch, key: signer(rand.Text()), published: make(chan message, 1024)}
	k.ctx, k.stop = context.WithCancelCause(ctx)
	timer := time.AfterFunc(startTimeout, func() { k.stop(fmt.Errorf("the kernel did not answer in %v", startTimeout)) })
	defer timer.Stop()

	c := connection{"ipc", filepath.Join(scratch, "s"), "hmac-sha256", k.key, 1, 2, 3, 4, 5}
	reveal, err := hideGopls(scratch)
	defer reveal()
	if err == nil {
		err = k.launch(t, dir, c)
	}
	if err == nil {
		err = k.connect(c)
	}
	if err != nil {
		k.Close()
		return nil, err
	}
	return k, nil
}

func (k *Kernel) launch(t *Tools, dir string, c connection) error {
	data, err := json.Marshal(c)
	if err != nil {
		return err
	}
	file := filepath.Join(k.scratch, "connection.json")
	if err := errors.Join(os.WriteFile(file, data, 0o600), writeGo(k.scratch)); err != nil {
		return err
	}
	argv := t.command(file, true)
	cmd := exec.CommandContext(k.ctx, argv[0], argv[1:]...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "TMPDIR="+k.scratch)
	for name, value := range t.environment(k.scratch, os.Getenv("PATH"), true) {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	var output bytes.Buffer
	cmd.Stdout, cmd.Stderr = &output, &output
	cmd.WaitDelay = time.Second
	isolate(cmd)
	if err := cmd.Start(); err != nil {
		return err
	}
	k.exited = make(chan struct{})
	go func() {
		defer close(k.exited)
		_ = cmd.Wait()   // ProcessState says the same
		_ = cmd.Cancel() // a kernel that died by itself may have left a cell running
		k.stop(fmt.Errorf("the kernel died (%v); its log ends:\n%s", cmd.ProcessState, output.Bytes()[max(0, output.Len()-1500):]))
	}()
	return nil
}

func (k *Kernel) connect(c connection) error {
	options := []zmq4.Option{
		zmq4.WithLogger(log.New(io.Discard, "", 0)),
		zmq4.WithDialerRetry(retryDelay),
		zmq4.WithDialerMaxRetries(int(startTimeout / retryDelay)),
	}
	k.shell, k.iopub = zmq4.NewDealer(k.ctx, options...), zmq4.NewSub(k.ctx, options...)
	for port, socket := range map[int]zmq4.Socket{c.Shell: k.shell, c.IOPub: k.iopub} {
		if err := socket.Dial(fmt.Sprintf("ipc://%s-%d", c.IP, port)); err != nil {
			return k.explain(err)
		}
	}
	if err := k.iopub.SetOption(zmq4.OptionSubscribe, ""); err != nil {
		return k.explain(err)
	}
	go k.receive(k.shell)
	go k.receive(k.iopub)

	// What the kernel publishes before the subscription reaches it is lost, so ask until
	// an answer has come by that route.
	for {
		if _, err := k.send("kernel_info_request", request{}); err != nil {
			return err
		}
		select {
		case <-k.published:
			return nil
		case <-time.After(5 * retryDelay):
		case <-k.ctx.Done():
			return context.Cause(k.ctx)
		}
	}
}

func (k *Kernel) send(kind string, content request) (id string, err error) {
	wire, id, err := k.key.encode(kind, content)
	if err == nil {
		err = k.shell.SendMulti(wire)
	}
	return id, k.explain(err)
}

// receive passes on what the kernel publishes. Replies on the shell socket only repeat it.
func (k *Kernel) receive(socket zmq4.Socket) {
	for {
		wire, err := socket.Recv()
		if err != nil {
			k.stop(k.explain(err))
			return
		}
		if socket != k.iopub {
			continue
		}
		m, err := k.key.decode(wire)
		if err != nil {
			k.stop(err)
			return
		}
		select {
		case k.published <- m:
		case <-k.ctx.Done():
			return
		}
	}
}

// explain replaces a socket's error with the reason why the kernel ended, if it has.
func (k *Kernel) explain(err error) error {
	if err == nil {
		return nil
	}
	select {
	case <-k.ctx.Done():
		return context.Cause(k.ctx)
	case <-time.After(2 * time.Second):
		return fmt.Errorf("lost the connection to the kernel: %w", err)
	}
}

// Close ends the kernel and removes its files. It has no state worth a polite shutdown.
func (k *Kernel) Close() {
	k.stop(errors.New("the kernel is closed"))
	if k.exited != nil {
		<-k.exited
	}
	if k.shell != nil {
		_, _ = k.shell.Close(), k.iopub.Close() // the other end is gone
	}
	_ = os.RemoveAll(k.scratch) // at worst it stays in the temporary folder
}
