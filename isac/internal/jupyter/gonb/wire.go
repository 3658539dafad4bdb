package gonb

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/go-zeromq/zmq4"
)

// The Jupyter messaging protocol, version 5.3. A message is the frames
// [routing..., delimiter, signature, header, parent header, metadata, content].
const delimiter = "<IDS|MSG>"

type header struct {
	ID       string `json:"msg_id"`
	Type     string `json:"msg_type"`
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Version  string `json:"version"`
}

type request struct {
	Code         string `json:"code"`
	Silent       bool   `json:"silent"`
	StoreHistory bool   `json:"store_history"`
	AllowStdin   bool   `json:"allow_stdin"`
}

// message holds the fields that we read, of any type of message from the kernel.
type message struct {
	kind, parent string

	State     string                     `json:"execution_state"`
	Name      string                     `json:"name"`
	Text      string                     `json:"text"`
	Data      map[string]json.RawMessage `json:"data"`
	Metadata  json.RawMessage            `json:"metadata"`
	Error     string                     `json:"evalue"`
	Traceback []string                   `json:"traceback"`
	Transient struct {
		DisplayID string `json:"display_id"`
	} `json:"transient"`
}

// signer holds a connection's secret key.
type signer string

func (key signer) sign(frames [][]byte) []byte {
	mac := hmac.New(sha256.New, []byte(key))
	for _, frame := range frames {
		mac.Write(frame)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

// encode returns a signed request and its id.
func (key signer) encode(kind string, content request) (zmq4.Msg, string, error) {
	id := rand.Text()
	head, err := json.Marshal(header{id, kind, "isac", "isac", time.Now().UTC().Format(time.RFC3339), "5.3"})
	if err != nil {
		return zmq4.Msg{}, "", err
	}
	body, err := json.Marshal(content)
	frames := [][]byte{head, []byte("{}"), []byte("{}"), body}
	return zmq4.NewMsgFrom(append([][]byte{[]byte(delimiter), key.sign(frames)}, frames...)...), id, err
}

func (key signer) decode(wire zmq4.Msg) (message, error) {
	at := slices.IndexFunc(wire.Frames, func(frame []byte) bool { return string(frame) == delimiter })
	if at < 0 || len(wire.Frames) < at+6 {
		return message{}, errors.New("the kernel sent an incomplete message")
	}
	frames := wire.Frames[at+2 : at+6]
	if !hmac.Equal(key.sign(frames), wire.Frames[at+1]) {
		return message{}, errors.New("the kernel sent a message with a wrong signature")
	}
	var head, parent header
	var m message
	err := errors.Join(json.Unmarshal(frames[0], &head), json.Unmarshal(frames[1], &parent), json.Unmarshal(frames[3], &m))
	m.kind, m.parent = head.Type, parent.ID
	return m, err
}
