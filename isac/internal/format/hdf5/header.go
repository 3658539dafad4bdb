package hdf5

import "cmp"

// The kinds of message in an object's header.
const (
	dataspaceMessage     = 0x01
	linkInfoMessage      = 0x02
	datatypeMessage      = 0x03
	oldFillMessage       = 0x04
	fillMessage          = 0x05
	linkMessage          = 0x06
	externalMessage      = 0x07
	layoutMessage        = 0x08
	filtersMessage       = 0x0b
	attributeMessage     = 0x0c
	continuationMessage  = 0x10
	symbolTableMessage   = 0x11
	attributeInfoMessage = 0x15
)

type message struct {
	kind   int
	shared bool // the data only says where the message is
	data   []byte
}

// A headerFormat gives the bytes of the fields around a header's messages.
type headerFormat struct {
	kind, afterFlags int    // of each message
	mark             string // starts a continuation block
	checksum         int    // ends one
}

// readHeader returns the messages of an object, from all blocks of its header.
func (f *file) readHeader(address uint64) ([]message, error) {
	format, first := f.firstBlock(address)
	var messages []message
	seen := trail{}
	total := uint64(len(first.data))
	for blocks := []*cursor{first}; len(blocks) > 0; blocks = blocks[1:] {
		c := blocks[0]
		for len(c.data) >= format.kind+3+format.afterFlags {
			kind, size, flags := c.int(format.kind), c.int(2), c.int(1)
			c.skip(format.afterFlags)
			data := c.bytes(size)
			if kind != continuationMessage {
				if kind != 0 {
					messages = append(messages, message{kind, flags&2 != 0, data})
				}
				continue
			}
			place := f.over(data)
			address, length := place.address(), place.length()
			if err := seen.visit(address); err != nil {
				return nil, err
			}
			if !f.holds(total, length) {
				return nil, errTruncated
			}
			total += length
			next := f.at(address, length-uint64(format.checksum))
			next.expect(format.mark)
			blocks = append(blocks, next)
			c.err = cmp.Or(c.err, place.err)
		}
		if c.err != nil {
			return nil, c.err
		}
	}
	return messages, f.keep(total)
}

// firstBlock decodes the prefix of a header of version 1 or 2, and returns the messages after it.
func (f *file) firstBlock(address uint64) (headerFormat, *cursor) {
	c := f.upTo(address, 34)
	start := len(c.data)
	var format headerFormat
	var size uint64
	if start > 0 && c.data[0] == 1 {
		format = headerFormat{kind: 2, afterFlags: 3}
		c.skip(8) // the version, and the counts of messages and of links
		size = c.uint(4)
		c.skip(4)
	} else {
		c.expect("OHDR\x02")
		flags := c.int(1)
		format = headerFormat{kind: 1, mark: "OCHK", checksum: 4}
		if flags&0x04 != 0 {
			format.afterFlags = 2 // the order of creation
		}
		if flags&0x20 != 0 {
			c.skip(16) // times
		}
		if flags&0x10 != 0 {
			c.skip(4) // when attributes move to a heap
		}
		size = c.uint(1 << (flags & 3))
	}
	if c.err != nil {
		return format, c
	}
	return format, f.at(address+uint64(start-len(c.data)), size)
}
