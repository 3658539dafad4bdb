// Package endtoend tests the command as a user meets it: installed from a clone or from a
// module proxy, and inside Jupyter in a browser. The tests have the build tag integration,
// and need git, Chromium and Debian's jupyter-notebook and jupyter-nbconvert.
package endtoend
