package model

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
	"github.com/perspective/perspective/internal/golden"
)

const (
	// leastViolation is the scaled violation of a pair that is not just solver error.
	leastViolation = 1e-9
	// leastJoint is the probability of holding both assets that is worth a search.
	leastJoint = 1e-6
	// leastDecrease is the relative fall in a violation that keeps the search going.
	leastDecrease = 1e-2
	// tinyY keeps x/y finite.
	tinyY = 1e-300
)

// scoredPair is a pair with a measure of its worth.
type scoredPair struct {
	Pair
	score float64
}

func byFallingScore(a, b scoredPair) int { return cmp.Compare(b.score, a.score) }

// Price looks at the pairs that the relaxation left out. It returns those whose
// constraint its solution seems to violate, the worst first, and a ceiling on
// the best bound over all pairs.
//
// If a pair's constraint holds once v is added to the diagonal of its block of
// W, then so it does for W + diag(vᵢ) with each vᵢ the largest v of asset i.
// That matrix is feasible for all pairs, so its cost is the ceiling.
func (b *Best) Price(ctx context.Context, included []Pair) (violated []Pair, ceiling float64) {
	n := b.data.N()
	if b.moments.Rows == 0 {
		return nil, math.Inf(1)
	}
	in := make(map[Pair]bool, len(included))
	for _, p := range included {
		in[p] = true
	}
	rows := make([][]scoredPair, n)
	dense.Parallel(n, func(h int) {
		for k := h + 1; k < n && ctx.Err() == nil; k++ {
			if v := b.violation(h, k); v > leastViolation && !in[Pair{h, k}] {
				rows[h] = append(rows[h], scoredPair{Pair{h, k}, v})
			}
		}
	})
	all := slices.Concat(rows...)
	slices.SortStableFunc(all, byFallingScore)
	worst := make([]float64, n)
	for _, s := range all {
		violated = append(violated, s.Pair)
		for _, i := range [...]int{s.H, s.K} {
			worst[i] = max(worst[i], s.score/square(b.kappa[i]))
		}
	}
	return violated, b.Ceiling + raiseCost(b.data, worst, b.plane)
}

// side is one asset of a pair being priced, in scaled units.
type side struct{ x, y, lower, upper, w float64 }

// place returns the asset's weight where both are held with probability t, at
// position p ∈ [−1, 1] from its least value through the proportional one to its
// greatest, and what that leaves of Wᵢᵢ.
func (s side) place(t, p float64) (both, slack float64) {
	alone := s.y - t
	both = s.x * t / s.y
	if p > 0 {
		both += p * max(0, min(s.upper*t, s.x-s.lower*alone)-both)
	} else {
		both += p * max(0, both-max(s.lower*t, s.x-s.upper*alone))
	}
	slack = s.w
	if t > 0 {
		slack -= both * both / t
	}
	if alone > 0 {
		slack -= (s.x - both) * min(s.upper, max(min(0, s.lower), (s.x-both)/alone))
	}
	return both, slack
}

// violation returns a v for which the pair's block of W, plus v·I, covers some
// split. It tries the best proportional split, then improves it by coordinate
// search; any split gives an upper bound on the least such v.
func (b *Best) violation(h, k int) float64 {
	at := func(i int) side {
		kappa := b.kappa[i]
		lower, upper := kappa*b.data.Lower[i], kappa*b.data.Upper[i]
		return side{kappa * b.X[i], max(b.Y[i], tinyY), lower, upper, b.moments.At(i, i)}
	}
	sh, sk, cross := at(h), at(k), b.moments.At(h, k)
	deficit := func(v [3]float64) float64 {
		xh, hh := sh.place(v[0], v[1])
		xk, kk := sk.place(v[0], v[2])
		hk := cross
		if v[0] > 0 {
			hk -= xh * xk / v[0]
		}
		return math.Sqrt((hh-kk)*(hh-kk)/4+hk*hk) - (hh+kk)/2
	}
	low, high := [3]float64{max(0, sh.y+sk.y-1), -1, -1}, [3]float64{min(sh.y, sk.y), 1, 1}
	point := [3]float64{low[0]}
	if product := sh.x / sh.y * sk.x / sk.y; product != 0 {
		point[0] = min(high[0], max(low[0], cross/product))
	}
	least := deficit(point)
	for step, idle := 0, 0; step < 12 && idle < 3 && least > leastViolation && high[0] > leastJoint; step++ {
		trial, c := point, (step+1)%3
		trial[c], _ = golden.Minimise(low[c], high[c], 24, func(v float64) float64 {
			trial[c] = v
			return deficit(trial)
		})
		v := deficit(trial)
		if v < (1-leastDecrease)*least {
			idle = 0
		}
		if v < least {
			point, least = trial, v
		}
		idle++
	}
	return least
}
