package isac

import (
	"math"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
)

// A cdlTable defines a clustered delay line (CDL) model of 3GPP TR 38.901, Section 7.7.1. The angles
// of arrival are omitted: they have no effect on a user with one isotropic antenna that does not move.
type cdlTable struct {
	azimuthSpread, zenithSpread float64 // c_ASD and c_ZSD within a cluster, in degrees
	crossPolarRatioDB           float64 // XPR
	lineOfSight                 bool    // the first row is one specular ray, not a cluster
	rows                        []cdlRow
}

// A cdlRow is one cluster, or the line-of-sight ray.
type cdlRow struct {
	delay           float64 // in units of the delay spread
	powerDB         float64
	azimuth, zenith float64 // AOD and ZOD, in degrees
}

const raysPerCluster = 20

// rayOffset returns the angle of a ray from the centre of its cluster, for an RMS angle spread of 1
// (Table 7.5-3).
func rayOffset(ray int) float64 {
	offset := [raysPerCluster / 2]float64{0.0447, 0.1413, 0.2492, 0.3715, 0.5129, 0.6797, 0.8844, 1.1481, 1.5195, 2.1551}[ray/2]
	if ray%2 == 1 {
		return -offset
	}
	return offset
}

// drawRays returns the rays of one user. Their powers sum to the number of rays L, so that after the
// division by √L in (8) a co-polar entry of H has a mean power of 1.
func (t cdlTable) drawRays(random randomStream, delaySpreadNs float64) []Path {
	const degree = math.Pi / 180
	count, totalPower := raysPerCluster*len(t.rows), 0.0
	if t.lineOfSight {
		count -= raysPerCluster - 1
	}
	for _, row := range t.rows {
		totalPower += num.FromDB(row.powerDB)
	}
	crossPolar := math.Sqrt(num.FromDB(-t.crossPolarRatioDB))
	userAzimuth := random.centered(120) // in degrees; it turns all clusters of this user
	rays := make([]Path, 0, count)
	for i, row := range t.rows {
		power := float64(count) * num.FromDB(row.powerDB) / totalPower
		add := func(power, azimuthOffset, zenithOffset float64, J [2][2]complex128) {
			rays = append(rays, Path{
				Angle:     (userAzimuth + row.azimuth + float64(t.azimuthSpread*azimuthOffset)) * degree,
				Elevation: (90 - row.zenith - float64(t.zenithSpread*zenithOffset)) * degree,
				DelayNs:   row.delay * delaySpreadNs, Gain: complex(math.Sqrt(power), 0), J: J,
			})
		}
		if i == 0 && t.lineOfSight {
			// The standard has diag(1, −1), because the two ends face each other. We reverse the user's H
			// port. Otherwise two antennas at 45° would be cross-polarized on this ray.
			phase := elementary.Rect(1, random.phase())
			add(power, 0, 0, [2][2]complex128{{phase, 0}, {0, phase}})
			continue
		}
		for ray, partner := range random.permutation(raysPerCluster) {
			add(power/raysPerCluster, rayOffset(ray), rayOffset(partner), polarizationMatrix(1, crossPolar, random.phases()))
		}
	}
	return rays
}
