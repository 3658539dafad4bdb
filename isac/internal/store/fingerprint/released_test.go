package fingerprint

import (
	"reflect"
	"testing"

	"example.com/polarisac/isac"
)

// These digests are in users' stores. If one changes because its type gained a field, list the type in firstFields.
func TestStoredDigestsStay(t *testing.T) {
	for want, v := range map[string]reflect.Value{
		"6ae4dbb36642fd71": reflect.ValueOf(&isac.Design{Pu: []isac.Polarization{{1, 0}}}),
		"73199a7650b80be5": reflect.ValueOf(&isac.Point{A: 1}),
		"f9367fa05c1cb7ad": reflect.ValueOf(isac.ALM{Starts: 2}),
		"84a72d09ec345435": reflect.ValueOf(isac.EPPRMGD{Rounds: 2}),
		"92c903500e5c349d": reflect.ValueOf(isac.FP()),
		"9e943b55a0c4c671": reflect.ValueOf(isac.DefaultScenario()),
		"25d06fd7b0e98bb4": reflect.ValueOf(isac.Decibel()),
	} {
		if got := Fields(v); got != want {
			t.Errorf("%s has the digest %s, and had %s", v.Type(), got, want)
		}
	}
	if Fields(reflect.ValueOf(isac.EPPRMGD{LBFGS: true})) == Fields(reflect.ValueOf(isac.EPPRMGD{Decibels: true})) {
		t.Error("an added field that is set does not count")
	}
}
