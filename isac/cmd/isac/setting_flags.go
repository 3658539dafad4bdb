package main

import (
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"example.com/polarisac/isac/internal/settings/catalog"
)

// settingFlags holds one flag for each setting of the catalog, for solve and for the sweep commands.
type settingFlags struct{ *pflag.FlagSet }

func newSettingFlags() settingFlags {
	flags := &pflag.FlagSet{}
	for _, s := range catalog.All {
		usage := s.Help
		if s.Words != nil {
			usage += "; one of " + strings.Join(s.Words, ", ")
		}
		if s.Default > 0 || s.Words != nil && s.Default == 0 {
			usage += " (default " + s.Format(s.Default) + ")"
		}
		flag := flags.VarPF(&settingText{kind: s.Kind}, flagName(s.Name), "", usage)
		if s.Kind == catalog.Switch {
			flag.NoOptDefVal = "true"
		}
	}
	return settingFlags{flags}
}

func flagName(name catalog.Name) string { return strings.TrimPrefix(name.Flag(), "--") }

// texts returns the settings that are on the command line, by their names in the catalog.
func (f settingFlags) texts() map[string]string {
	texts := map[string]string{}
	for _, s := range catalog.All {
		if flag := f.Lookup(flagName(s.Name)); flag.Changed {
			texts[string(s.Name)] = flag.Value.String()
		}
	}
	return texts
}

// A settingText keeps the value of a flag as text, which package description parses and checks.
type settingText struct {
	kind catalog.Kind
	text string
}

func (v *settingText) String() string { return v.text }

func (v *settingText) Type() string {
	if v.kind == catalog.Switch {
		return "bool"
	}
	return "value"
}

// Set writes each number in its shortest form, because the names of figure files contain the text.
func (v *settingText) Set(text string) error {
	words := strings.Split(text, ",")
	for i, word := range words {
		if number, err := strconv.ParseFloat(strings.TrimSpace(word), 64); err == nil {
			words[i] = strconv.FormatFloat(number, 'g', -1, 64)
		}
	}
	v.text = strings.Join(words, ",")
	return nil
}

// asUsage makes err a usage error, unless it is about the contents of a file.
func asUsage(err error) error {
	if err == nil || catalog.IsInFile(err) {
		return err
	}
	return usageError{err}
}
