#!/bin/sh
# The kernel finds this script in place of the go command. When a cell fails to compile because
# go.mod lacks a module, it says what to type: Go's own advice does not say where, and fails in a cell.
go=$(PATH=${PATH##*"${0%/*}":} && command -v go) || { echo "go is not on PATH" >&2; exit 127; }
case $1 in
build | test | get) [ . -ef "$GONB_TMP_DIR" ] || exec "$go" "$@" ;;
*) exec "$go" "$@" ;;
esac

"$go" "$@" && exit
status=$?
library=example.com/polarisac
root=$("$go" list -m -f '{{.Dir}}' $library 2>/dev/null) || exit $status
missing=$("$go" list -e -test -deps -f '{{if and .Error (not .Dir)}}{{.ImportPath}}{{end}}' 2>/dev/null |
	grep -E '^[[:alnum:]-]+\.[[:alnum:]._~/+-]+$' | grep -v "^$library/" | paste -sd ' ' -)
if [ -n "$missing" ]; then
	printf "\nThe workspace's go.mod lacks a module that this cell imports. Type this in a terminal, then run the cell again:\n\n    go -C '%s' get %s\n" \
		"$(printf %s "$root" | sed "s/'/'\\\\''/g")" "$missing" >&2
fi
exit $status
