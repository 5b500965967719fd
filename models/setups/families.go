package setups

import (
	"math"
	"slices"
)

// A grouping puts the jobs in families, and replaces the setups by shorter ones that depend little on
// the jobs themselves:
//
//	setup(i, j) ≥ teardown(i) + changeover(family of i, family of j) + preparation(j),
//
// where the changeover within a family is 0. Any partition gives a valid grouping. One that follows the
// matrix loses little, and nothing if the matrix was made from families.
type grouping struct {
	*setupParts
	family []int32 // of each job, and last of the start, which is a family of its own
	// changeovers has a row for each family, and a last for the start. Only those from the start can be
	// negative, as a first job may need less than its preparation.
	changeovers [][]int64
}

// setupParts are the parts of the setups that belong to one job: the minimum of its column, and then of
// its row.
type setupParts struct {
	*machine
	preparation, teardown []int64 // the start has a teardown of 0
}

func newSetupParts(m *machine) *setupParts {
	n := len(m.jobs)
	p := &setupParts{machine: m, preparation: make([]int64, n), teardown: make([]int64, n+1)}
	if n == 1 {
		return p
	}
	minima := slices.Repeat([]int64{math.MaxInt64}, n)
	for before := range m.start {
		for job := range m.start {
			if job != before {
				minima[job] = min(minima[job], p.remainder(before, job))
			}
		}
	}
	p.preparation = minima
	for before := range m.start {
		minimum := int64(math.MaxInt64)
		for job := range m.start {
			if job != before {
				minimum = min(minimum, p.remainder(before, job))
			}
		}
		p.teardown[before] = minimum
	}
	return p
}

// remainder returns the part of a setup that depends on both jobs.
func (p *setupParts) remainder(before, job int32) int64 {
	return p.steps[before][job] - p.jobs[job].Processing - p.preparation[job] - p.teardown[before]
}

// length returns the time that a job takes, apart from a changeover.
func (p *setupParts) length(job int32) int64 {
	return p.preparation[job] + p.jobs[job].Processing + p.teardown[job]
}

// due returns the time by which a job's teardown must end, for the job to be on time.
func (p *setupParts) due(job int32) int64 { return p.jobs[job].Due + p.teardown[job] }

// cluster is farthest-first clustering (Gonzalez 1985), by the setups from one job to another and back.
// The job that is farthest from the centre of its family starts the next family, until there are
// maxFamilies or no distance is left. It returns each job's family, and for each number of families from
// 1, the largest distance to a centre.
func (p *setupParts) cluster(maxFamilies int) (family []int32, radii []int64) {
	family = make([]int32, len(p.jobs))
	distances := slices.Repeat([]int64{math.MaxInt64}, len(p.jobs))
	for centre := int32(0); len(radii) < maxFamilies && distances[centre] > 0; {
		distances[centre], family[centre] = 0, int32(len(radii))
		for job := range p.start {
			if job == centre {
				continue
			}
			if distance := p.remainder(centre, job) + p.remainder(job, centre); distance < distances[job] {
				distances[job], family[job] = distance, family[centre]
			}
		}
		radii = append(radii, slices.Max(distances))
		centre = int32(slices.Index(distances, radii[len(radii)-1]))
	}
	return family, radii
}

// group returns the grouping into at most maxFamilies families.
func (p *setupParts) group(maxFamilies int) *grouping {
	family, radii := p.cluster(maxFamilies)
	g := &grouping{setupParts: p, family: append(family, int32(len(radii)))}
	for range len(radii) + 1 {
		g.changeovers = append(g.changeovers, slices.Repeat([]int64{math.MaxInt64}, len(radii)))
	}
	for before, from := range g.family {
		row := g.changeovers[from]
		for job, to := range family {
			if from == to {
				row[to] = 0
			} else {
				row[to] = min(row[to], p.remainder(int32(before), int32(job)))
			}
		}
	}
	return g
}

// families returns the number of families, without the start.
func (g *grouping) families() int { return len(g.changeovers) - 1 }

// bypassing returns the changeovers of a problem that lacks the omitted jobs. Such a job may have been a
// short cut between two families, so the changeovers take over those routes (Floyd 1962).
func (g *grouping) bypassing(omitted func(job int32) bool) [][]int64 {
	changeovers := make([][]int64, len(g.changeovers))
	for from, row := range g.changeovers {
		changeovers[from] = slices.Clone(row)
	}
	shortest := map[int32]int64{}
	for job := range g.start {
		if length, known := shortest[g.family[job]]; omitted(job) && (!known || g.length(job) < length) {
			shortest[g.family[job]] = g.length(job)
		}
	}
	for via, length := range shortest {
		for _, row := range changeovers {
			for to := range row {
				row[to] = min(row[to], row[via]+length+changeovers[via][to])
			}
		}
	}
	return changeovers
}

// A structure is what the matrix of setups shows of families.
type structure struct {
	*setupParts
	familyCounts []int // that are worth trying
	// clearFamilies is the first of those counts at which many jobs share a family, within which the setups are
	// short compared with the changeovers. It is 0 if there is none.
	clearFamilies int
	metric        bool // see [machine.nearlyMetric]
}

// newStructure lists the numbers of families at which the radius of the clustering falls by half, until that
// radius is negligible.
func newStructure(m *machine) *structure {
	const negligible = 16  // divides the radius of a single family
	const pairsPerJob = 64 // limits the work on changeovers
	s := &structure{setupParts: newSetupParts(m), metric: len(m.jobs) <= maxLevelJobs && m.nearlyMetric()}
	_, radii := s.cluster(int(math.Sqrt(float64(pairsPerJob * len(m.jobs)))))
	for k := 1; k < len(radii); k++ {
		if radii[k] <= radii[k-1]/2 && radii[k-1] >= radii[0]/negligible {
			s.familyCounts = append(s.familyCounts, k+1)
			if s.clearFamilies == 0 && isClear(radii[:k+1], len(m.jobs)) {
				s.clearFamilies = k + 1
			}
		}
	}
	if s.clearFamilies == 0 {
		s.familyCounts = append(s.familyCounts, 1)
	}
	if radii[0] == 0 {
		s.clearFamilies = 1
	}
	return s
}

// isClear reports whether the last of the radii marks real families. Uniformly random setups have small drops
// by chance, the more so as families near single jobs. They pass in 1 of 100 instances of 16 jobs, and hardly
// ever with more.
func isClear(radii []int64, jobs int) bool {
	families := len(radii)
	all, before, after := radii[0], radii[families-2], radii[families-1]
	if 2*families <= jobs {
		return after <= before/3 && after <= all/4
	}
	return 4*families <= 3*jobs && after <= before/8 && before >= all/8
}
