package datasets

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/perspective/perspective/fwpr"
)

// Family is one of the report's six kinds of instance (§7), by its letter.
//
// Off the diagonal, Q has integers from 1 to 10. The diagonal is strongly
// dominant in "p", weakly in "z" and not at all in "n". The families "o", "y"
// and "m" are the same three with the off-diagonal entries negated; "y" and "m"
// then come out singular. [Factor] and [Model] are further families, like real markets.
type Family string

// Families returns the six families in the order of the report's tables.
func Families() []Family { return []Family{"p", "o", "z", "y", "n", "m"} }

// recipe gives a family's diagonal, from low·n to high·n, and the sign of the other entries.
type recipe struct{ low, high, sign float64 }

var recipes = map[Family]recipe{
	"p": {10, 20, 1}, "z": {3.5, 6.93, 1}, "n": {2.5, 4.8, 1},
	"o": {10, 20, -1}, "y": {3.5, 6.93, -1}, "m": {2.5, 4.8, -1},
}

// MaxAssets is the most assets in an instance whose Q is a full matrix. A factor model may have more.
const MaxAssets = fwpr.MaxDenseAssets

// generatedPrefix starts the name of every generated instance.
const generatedPrefix = "gen:"

// Generate returns the instance of a family with n assets for a seed. It is the
// same on every machine and in every release.
//
// [Factor] and [Model] have their own recipes. Any other instance follows the
// report's recipe but is not one of its files, and its name says
// so: "gen:25-o-b" for n = 25, family "o" and seed 2. The weights lie between l
// in [0.075, 0.125] and u in [0.375, 0.425], except that u = 1 for n < 3, where
// they could not sum to 1. μ and ρ lie in [0.002, 0.01]. If Q is not positive
// semidefinite, its diagonal is raised by −λmin, rounded up to 7 decimals.
func Generate(n int, family Family, seed uint64) (p *fwpr.Problem, err error) {
	stream := func(key uint64) draws { return draws{rand.NewPCG(seed, uint64(n)<<16|key)} }
	r, isReports := recipes[family]
	observations, factors := family.number(Factor), family.number(Model)
	if family == Factor {
		observations = min(max(n/2, 3), 260)
	}
	switch {
	case n < 1 || n > MaxAssets && factors == 0 || n > fwpr.MaxFactorAssets:
		return nil, fmt.Errorf("cannot generate %d assets: the size must be from 1 to %d, or to %d for a factor model "+
			"such as gen:20000-k20-a", n, MaxAssets, fwpr.MaxFactorAssets)
	case isReports:
		p = r.generate(n, stream(uint64(r.low*100)))
		err = raiseDiagonal(p)
	case observations >= 2 && observations <= maxObservations:
		p = generateFactor(n, observations, stream('f'))
	case factors >= 1 && factors <= maxModelFactors:
		p = generateModel(n, factors, stream('k'))
	default:
		return nil, fmt.Errorf("unknown family %q: choose p, o, z, y, n or m; f for a sample of returns (f2 to "+
			"f5000 for that many observations); or k1 to k100 for a model with that many factors", family)
	}
	label := strconv.FormatUint(seed, 10)
	if seed >= 1 && seed <= 26 {
		label = string(rune('a' + seed - 1))
	}
	p.Name, p.MinReturn = fmt.Sprintf("%s%d-%s-%s", generatedPrefix, n, family, label), p.RequiredReturn()
	return p.WithDefaults(), err
}

// number returns the number that follows a letter in a family's name, or 0.
func (f Family) number(letter Family) int {
	number, _ := strconv.Atoi(strings.TrimPrefix(string(f), string(letter)))
	if f != letter+Family(strconv.Itoa(number)) {
		return 0
	}
	return number
}

// draws uses only a generator's raw output, and only in integer arithmetic, so that it is the same everywhere.
type draws struct{ *rand.PCG }

func (d draws) integer(low, high int64) int64 { return low + int64(d.Uint64()%uint64(high-low+1)) }

// shock is nearly normal, as a sum of three uniform numbers. One draw in twenty is doubled, for heavier tails.
func (d draws) shock(deviation int64) int64 {
	v := d.integer(-1000, 1000) + d.integer(-1000, 1000) + d.integer(-1000, 1000)
	if d.integer(1, 20) == 1 {
		v *= 2
	}
	return v * deviation / 1072
}

func (r recipe) generate(n int, source draws) *fwpr.Problem {
	integer := func(low, high float64) float64 { return float64(source.integer(int64(low), int64(high))) }
	decimal := func(low, high float64) float64 { return integer(math.Round(low*1e8), math.Round(high*1e8)) / 1e8 }
	p := &fwpr.Problem{Covariance: fwpr.NewMatrix(n)}
	for i, row := range p.Covariance {
		row[i] = integer(math.Ceil(r.low*float64(n)), r.high*float64(n))
		for j := range i {
			row[j] = r.sign * integer(1, 10)
			p.Covariance[j][i] = row[j]
		}
		p.Mean = append(p.Mean, decimal(0.002, 0.01))
		p.MinWeight = append(p.MinWeight, decimal(0.075, 0.125))
		p.MaxWeight = append(p.MaxWeight, decimal(0.375, 0.425))
		if n < 3 {
			p.MaxWeight[i] = 1
		}
	}
	for p.MinReturn = decimal(0.002, 0.01); p.MinReturn > highestReturn(p); {
		p.MinReturn = decimal(0.002, 0.01)
	}
	return p
}

// highestReturn fills the budget with the best assets.
func highestReturn(p *fwpr.Problem) float64 {
	best := lo.Range(p.N())
	slices.SortStableFunc(best, func(i, j int) int { return cmp.Compare(p.Mean[j], p.Mean[i]) })
	total, budget := 0.0, 1.0
	for _, i := range best {
		weight := min(budget, p.MaxWeight[i])
		total, budget = total+float64(weight*p.Mean[i]), budget-weight
	}
	return total
}

func raiseDiagonal(p *fwpr.Problem) error {
	if p.Validate() == nil {
		return nil // one factorisation settles the usual case
	}
	least, err := p.Covariance.LeastEigenvalue()
	if err != nil || least >= 0 {
		return err
	}
	for i, row := range p.Covariance {
		row[i] = (float64(row[i]*1e7) + math.Ceil(-least*1e7)) / 1e7
	}
	return nil
}

// generateNamed generates the instance with a name such as "gen:25-o-b".
func generateNamed(name string) (*fwpr.Problem, error) {
	parts := append(strings.SplitN(name[len(generatedPrefix):], "-", 3), "", "")
	n, errSize := strconv.Atoi(parts[0])
	seed, errSeed := strconv.ParseUint(parts[2], 10, 64)
	if letter := parts[2]; len(letter) == 1 && letter >= "a" && letter <= "z" {
		seed, errSeed = uint64(letter[0]-'a'+1), nil
	}
	if errSize != nil || errSeed != nil {
		return nil, fmt.Errorf(
			"%q does not name a generated instance: write gen:SIZE-FAMILY-SEED, as in gen:25-o-b or gen:400-n-1234",
			name)
	}
	return Generate(n, Family(parts[1]), seed)
}
