package hdf5

import "cmp"

// The kinds of version 1 B-tree.
const (
	groupTree = 0
	chunkTree = 1
)

// A treeWalk visits the leaves of a version 1 B-tree in the order of their keys.
type treeWalk struct {
	file          *file
	kind, keySize int
	// wanted, if set, reports whether to enter the subtree between two keys.
	wanted func(low, high []byte) bool
	leaf   func(key []byte, address uint64) error
}

func (w treeWalk) from(root uint64) error { return w.node(root, -1, trail{}) }

// node visits a node that must be of the given level, unless that is negative. Levels fall to 0
// from at most 255, which bounds the recursion.
func (w treeWalk) node(address uint64, wantLevel int, seen trail) error {
	f := w.file
	head := f.at(address, 8)
	head.expect("TREE")
	kind, level, children := head.int(1), head.int(1), head.int(2)
	if kind != w.kind || wantLevel >= 0 && level != wantLevel {
		head.fail("the tree node at address %d is out of place", address)
	}
	siblings := uint64(2 * f.addressSize)
	c := f.at(address+8+siblings, uint64(children*(w.keySize+f.addressSize)+w.keySize))
	if err := cmp.Or(head.err, c.err); err != nil {
		return err
	}
	low := c.bytes(w.keySize)
	for range children {
		child, high := c.address(), c.bytes(w.keySize)
		err := seen.visit(child)
		switch {
		case err != nil:
		case level == 0:
			err = w.leaf(low, child)
		case w.wanted == nil || w.wanted(low, high):
			err = w.node(child, level-1, seen)
		}
		if err != nil {
			return err
		}
		low = high
	}
	return nil
}
