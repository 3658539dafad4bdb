package exchange

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"example.com/polarisac/isac/internal/settings/catalog"
)

// An option is a field of Options, or a function of this package, with its flag in the command.
type option struct {
	field, flag string
	kind        optionKind
}

// An optionKind says how an option and its value are written.
type optionKind int

const (
	wordOption     optionKind = iota // the value needs quotes in Go only
	selectorOption                   // the value needs quotes in a shell too
	numberOption
	switchOption
	function // not a field of Options
)

var (
	optVar         = option{"Var", "--var", selectorOption}
	optImagVar     = option{"ImagVar", "--imag-var", selectorOption}
	optAxes        = option{"Axes", "--axes", wordOption}
	optUserAxis    = option{"UserAxis", "--user-axis", wordOption}
	optEchoVar     = option{"EchoVar", "--echo-var", selectorOption}
	optEchoImagVar = option{"EchoImagVar", "--echo-imag-var", selectorOption}
	optEchoAxes    = option{"EchoAxes", "--echo-axes", wordOption}
	optEchoAxis    = option{"EchoAxis", "--echo-axis", wordOption}
	optPorts       = option{"Ports", "--ports", wordOption}
	optTargets     = option{"Targets", "--targets", numberOption}
	optDraw        = option{"Draw", "--draw", numberOption}
	optUsers       = option{"Users", "--users", numberOption}
	optSubcarriers = option{"Subcarriers", "--subcarriers", numberOption}
	optConjugate   = option{"Conjugate", "--conjugate", switchOption}
	optSkipBlocked = option{"SkipBlocked", "--skip-blocked", switchOption}
	funcList       = option{"exchange.List", "--list", function}
	funcReadScene  = option{"exchange.ReadScene", "--scene", function}
)

// An assignment gives an option a value.
type assignment struct {
	option
	value string
}

// assignments are written as Options{Ports: "none", Targets: 2} or as --ports none --targets 2.
type assignments []assignment

func (o option) is(value string) assignments { return assignments{{o, value}} }

// messagef formats an error, a note or a warning that may mention options, as an [isac.SettingError].
// Go callers read the names of fields in it, and users of the command read flags.
func messagef(format string, args ...any) error {
	var setting string // the first option that is mentioned
	args = slices.Clone(args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case option:
			args[i], setting = arg.spelled(), cmp.Or(setting, arg.spelled().Go)
		case assignments:
			args[i], setting = arg.spelled(), cmp.Or(setting, arg[0].spelled().Go)
		case *catalog.Error:
			setting = cmp.Or(setting, arg.Setting)
		}
	}
	err := catalog.Errorf(format, args...)
	if typed, ok := errors.AsType[*catalog.Error](err); ok {
		typed.Setting = setting
	}
	return err
}

func (o option) spelled() catalog.Spelled {
	if o.kind == function {
		return catalog.Spelled{Go: o.field, Command: o.flag}
	}
	return catalog.Spelled{Go: "Options." + o.field, Command: o.flag}
}

func (all assignments) spelled() catalog.Spelled {
	var flags, fields []string
	for _, a := range all {
		flagValue, fieldValue := a.value, strconv.Quote(a.value)
		if a.kind == numberOption {
			fieldValue = a.value
		} else if a.kind == selectorOption && a.value != none {
			flagValue = "'" + a.value + "'"
		}
		flags, fields = append(flags, a.flag, flagValue), append(fields, a.field+": "+fieldValue)
	}
	return catalog.Spelled{Go: "Options{" + strings.Join(fields, ", ") + "}", Command: strings.Join(flags, " ")}
}

// text returns a note, a warning or a description in the words of the caller.
func (o Options) text(message error) string {
	if o.NameFlags {
		return catalog.ForCommand(message)
	}
	return message.Error()
}
