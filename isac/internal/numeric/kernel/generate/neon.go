package main

import (
	"fmt"
	"log"
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// avo has no arm64. But NEON has as many vector registers as AVX-512, and arm64 more general ones
// than x86, so a routine that avo allocated for two lanes can be translated line by line.
// Zn becomes Vn, the general registers R0 to R15, and the words of the frame R19 onwards.
var general = strings.Fields("AX CX DX BX SP BP SI DI R8 R9 R10 R11 R12 R13 R14 R15")

const (
	addressRegister = "R16"
	valueRegister   = "R17"
	firstLocal      = 19
	lastLocal       = 26
)

// encodings holds the two-lane instructions that Go's assembler has no name for.
var encodings = map[string]struct {
	name string
	word int
}{
	"VADDPD": {"FADD", 0x4e60d400}, "VSUBPD": {"FSUB", 0x4ee0d400}, "VMULPD": {"FMUL", 0x6e60dc00},
	"VDIVPD": {"FDIV", 0x6e60fc00}, "VSQRTPD": {"FSQRT", 0x6ee1f800},
}

var renamed = map[string]string{
	"JMP": "B", "JL": "BLT", "JGE": "BGE", "JZ": "BEQ", "JNZ": "BNE",
	"ADDQ": "ADD", "SUBQ": "SUB", "XORQ": "EOR", "SHLQ": "LSL",
	"VFMADD231PD": "VFMLA", "VFNMADD231PD": "VFMLS",
}

var (
	vectorName = regexp.MustCompile(`^[XZ](\d+)$`)
	memory     = regexp.MustCompile(`^(\d*)\((\w+)\)(?:\((\w+)\*(\d)\))?$`)
	frameSize  = regexp.MustCompile(`\$\d+-`)
)

type translation struct{ strings.Builder }

// translate returns the arm64 twin of a routine. It stops at any instruction that it does not know.
func translate(routine string) string {
	var t translation
	for line := range strings.Lines(routine) {
		if !strings.HasPrefix(line, "\t") { // TEXT, a label or nothing
			t.WriteString(frameSize.ReplaceAllLiteralString(line, "$0-"))
			continue
		}
		words := strings.Fields(strings.ReplaceAll(line, ",", ""))
		if strings.HasPrefix(words[0], "V") {
			t.vector(words[0], words[1:])
		} else {
			t.integer(words[0], words[1:])
		}
	}
	return strings.TrimSpace(t.String())
}

func (t *translation) emit(op string, args ...string) {
	fmt.Fprintf(t, "\t%s\n", strings.TrimSpace(fmt.Sprintf("%-6s %s", op, strings.Join(args, ", "))))
}

func (t *translation) integer(op string, args []string) {
	switch op {
	case "RET":
		t.emit(op)
	case "JMP", "JL", "JGE", "JZ", "JNZ":
		t.emit(renamed[op], args[0])
	case "ADDQ", "SUBQ", "XORQ", "SHLQ":
		t.emit(renamed[op], t.value(args[0]), register(args[1]))
	case "MOVQ":
		t.emit("MOVD", t.operand(args[0]), register(args[1]))
	case "DECQ":
		t.emit("SUBS", "$1", register(args[0]))
	case "CMPQ":
		t.emit("CMP", t.value(args[1]), register(args[0]))
	case "TESTQ":
		t.emit("TST", args[0], t.value(args[1]))
	case "IMUL3Q":
		t.emit("MOVD", args[0], register(args[2]))
		t.emit("MUL", t.value(args[1]), register(args[2]))
	case "LEAQ":
		parts := memory.FindStringSubmatch(args[0])
		if parts[1] != "" {
			log.Fatalf("no NEON for the offset in LEAQ %v", args)
		}
		t.index(parts, register(args[1]))
	default:
		log.Fatalf("no NEON for %s %v", op, args)
	}
}

func (t *translation) vector(op string, args []string) {
	numbers := make([]int, len(args)) // −1 for memory
	for i, arg := range args {
		numbers[i] = -1
		if parts := vectorName.FindStringSubmatch(arg); parts != nil {
			numbers[i] = number(parts[1])
		}
	}
	v := func(i int, lanes string) string { return fmt.Sprintf("V%d.%s", numbers[i], lanes) }
	f := func(i int) string {
		if numbers[i] < 0 {
			return t.operand(args[i])
		}
		return fmt.Sprint("F", numbers[i])
	}
	switch last := len(args) - 1; {
	case op == "VMOVUPD":
		t.emit("FMOVQ", f(0), f(1))
	case op == "VMOVSD":
		t.emit("FMOVD", f(0), f(1))
	case op == "VBROADCASTSD" && strings.HasSuffix(args[0], "(FP)"):
		t.emit("FMOVD", f(0), f(1))
		t.emit("VDUP", v(1, "D[0]"), v(1, "D2"))
	case op == "VBROADCASTSD":
		t.emit("VLD1R", f(0), "["+v(1, "D2")+"]")
	case slices.Contains(numbers, -1):
		log.Fatalf("NEON computes on registers only: %s %v", op, args)
	case op == "VXORPD":
		t.emit("VEOR", v(0, "B16"), v(1, "B16"), v(2, "B16"))
	case op == "VUNPCKHPD":
		t.emit("VZIP2", v(0, "D2"), v(1, "D2"), v(2, "D2"))
	case op == "VADDSD":
		t.emit("FADDD", f(0), f(1), f(2))
	case renamed[op] != "":
		t.emit(renamed[op], v(0, "D2"), v(1, "D2"), v(2, "D2"))
	case encodings[op].word != 0:
		word, names := encodings[op].word, ""
		for i := range args {
			word |= numbers[i] << []int{0, 5, 16}[last-i]
			names += ", " + v(i, "D2")
		}
		t.emit("WORD", fmt.Sprintf("$%#x // %s%s", word, encodings[op].name, names[1:]))
	default:
		log.Fatalf("no NEON for %s %v", op, args)
	}
}

func number(digits string) int {
	n, err := strconv.Atoi("0" + digits)
	check(err)
	return n
}

// register translates a general register or a word of the frame.
func register(name string) string {
	n := slices.Index(general, name)
	if offset, ok := strings.CutSuffix(name, "(SP)"); ok {
		n = firstLocal + number(offset)/8
	}
	if n < 0 || n > lastLocal {
		log.Fatalf("no arm64 register for %s", name)
	}
	return fmt.Sprint("R", n)
}

// index emits: to = base + scale·index, for the parts of a memory operand.
func (t *translation) index(parts []string, to string) {
	t.emit("ADD", fmt.Sprint(register(parts[3]), "<<", bits.TrailingZeros(uint(number(parts[4])))), register(parts[2]), to)
}

// operand translates a constant, a register or an address, whose index it adds first.
func (t *translation) operand(arg string) string {
	parts := memory.FindStringSubmatch(arg)
	switch {
	case strings.HasPrefix(arg, "$") || strings.HasSuffix(arg, "(FP)"):
		return arg
	case parts == nil || parts[2] == "SP":
		return register(arg)
	case parts[3] == "":
		return parts[1] + "(" + register(parts[2]) + ")"
	}
	t.index(parts, addressRegister)
	return parts[1] + "(" + addressRegister + ")"
}

// value is operand, but loads what is in memory.
func (t *translation) value(arg string) string {
	if arg = t.operand(arg); !strings.HasSuffix(arg, ")") {
		return arg
	}
	t.emit("MOVD", arg, valueRegister)
	return valueRegister
}
