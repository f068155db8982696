package fwpr

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/perspective/perspective/internal/plural"
)

// IndexOptions tune the choice of the index set.
type IndexOptions struct {
	// Tolerance is §5's ε; zero means [FractionalTolerance].
	Tolerance float64 `json:"tolerance,omitempty"`
	// MaxPairs caps the pairs of the set; zero means [DefaultMaxPairs].
	MaxPairs int `json:"max_pairs,omitempty"`
}

// IndexSet is §5's set I. Every pair of its members gets a block, unless the
// pairs are listed.
type IndexSet struct {
	Stamp
	// Members lists I in ascending order.
	Members []int `json:"members,omitempty"`
	// Listed has the pairs that a [Variant]'s rule chose. Members are then the
	// assets in them, and there are no Changes.
	Listed []Pair `json:"listed,omitempty"`
	// Changes says who entered, who left and who was kept out, by asset.
	Changes []IndexChange `json:"changes,omitempty"`
}

// IndexEvent is what happened to an asset, and why.
type IndexEvent string

// The events of an index set.
const (
	// Entered means that the asset's y is fractional.
	Entered IndexEvent = "entered"
	// Left means that all the asset's blocks vanished and its y is integral.
	Left IndexEvent = "left"
	// KeptOut means that the asset qualifies but MaxPairs leaves no room for it.
	// Any blocks that it already has stay in the decomposition.
	KeptOut IndexEvent = "kept-out"
)

// IndexChange is one event, with the two figures that decide it.
type IndexChange struct {
	Asset int        `json:"asset"`
	Event IndexEvent `json:"event"`
	Y     float64    `json:"y"`
	// BlockNorm is the norm of the asset's largest block.
	BlockNorm float64 `json:"block_norm"`
}

// Assets returns the assets to which the event happened.
func (s IndexSet) Assets(event IndexEvent) []int {
	var assets []int
	for _, c := range s.Changes {
		if c.Event == event {
			assets = append(assets, c.Asset)
		}
	}
	return assets
}

// Pairs returns P: the listed pairs, or else all pairs of members.
func (s IndexSet) Pairs() []Pair {
	if len(s.Listed) > 0 {
		return slices.Clone(s.Listed)
	}
	return PairsOf(s.Members)
}

// PairsOf returns all pairs of the given assets, which must be distinct.
func PairsOf(assets []int) []Pair {
	var pairs []Pair
	for i, h := range assets {
		for _, k := range assets[i+1:] {
			pairs = append(pairs, Pair{min(h, k), max(h, k)})
		}
	}
	return pairs
}

// listedSet returns the set of a caller's pairs, ordered and without repeats.
func listedSet(pairs []Pair) (set IndexSet) {
	for _, pair := range pairs {
		set.Listed = append(set.Listed, Pair{min(pair.H, pair.K), max(pair.H, pair.K)})
		set.Members = append(set.Members, pair.H, pair.K)
	}
	slices.SortFunc(set.Listed, comparePairs)
	slices.Sort(set.Members)
	return IndexSet{Listed: slices.Compact(set.Listed), Members: slices.Compact(set.Members)}
}

// String gives the size of the set and its changes.
func (s IndexSet) String() string {
	n := len(s.Members)
	text := fmt.Sprintf("%s, %s", plural.Count(n, "index"), plural.Count(cmp.Or(len(s.Listed), n*(n-1)/2), "pair"))
	if entered := s.Assets(Entered); entered != nil {
		text += "; entered with fractional y: " + list(entered)
	}
	if left := s.Assets(Left); left != nil {
		text += "; left with vanished blocks: " + list(left)
	}
	if out := s.Assets(KeptOut); out != nil {
		text += fmt.Sprintf("; %d kept out by the limit on pairs", len(out))
	}
	return text
}

// IndexSet updates §5's set I at a relaxation. The old set is the assets in its
// decomposition's blocks. Those whose blocks have vanished leave, and those
// with a fractional y enter.
//
// Where MaxPairs cannot hold them all, the assets with blocks come first and
// then the most fractional.
func (p *Problem) IndexSet(r Relaxation, opts IndexOptions) (IndexSet, error) {
	in, r, err := p.prepareAt(r)
	if err = cmp.Or(err, opts.check()); err != nil {
		return IndexSet{}, err
	}
	return in.indexSet(r, opts), nil
}

func (o IndexOptions) check() error {
	return cmp.Or(checkSize("the option Tolerance", o.Tolerance, 0.5),
		checkSize("the option MaxPairs", o.MaxPairs, math.MaxInt))
}

// vanishedNorm is the norm of a block that counts as none, relative to the
// product of its assets' risks.
const vanishedNorm = 1e-9

// vanished reports whether a block is too small to matter.
func (in *instance) vanished(b Block) bool {
	return b.Norm() <= vanishedNorm*math.Sqrt(math.Abs(in.Q.Diagonal(b.H)*in.Q.Diagonal(b.K)))
}

func (in *instance) indexSet(r Relaxation, opts IndexOptions) IndexSet {
	n := in.N()
	old, norm := make([]bool, n), make([]float64, n)
	partners := make([][]int, n) // in blocks that have not vanished
	var pairs int
	for _, b := range r.Decomposition.Blocks {
		old[b.H], old[b.K] = true, true
		norm[b.H], norm[b.K] = max(norm[b.H], b.Norm()), max(norm[b.K], b.Norm())
		if !in.vanished(b) {
			partners[b.H], partners[b.K] = append(partners[b.H], b.K), append(partners[b.K], b.H)
			pairs++
		}
	}
	claim := make([]float64, n)
	var candidates []int
	for i, y := range r.Y {
		// Rounded, so that the solver's noise does not break ties.
		claim[i] = math.Round(min(y, 1-y)*1e6)/1e6 + float64(min(1, len(partners[i])))
		if partners[i] != nil || min(y, 1-y) > cmp.Or(opts.Tolerance, FractionalTolerance) {
			candidates = append(candidates, i)
		}
	}
	slices.SortStableFunc(candidates, func(i, j int) int { return cmp.Compare(claim[j], claim[i]) })

	set, member := IndexSet{Stamp: in.stamp}, make([]bool, n)
	for _, i := range candidates {
		added := len(set.Members)
		for _, j := range partners[i] {
			if member[j] {
				added--
			}
		}
		if added == 0 || pairs+added <= cmp.Or(opts.MaxPairs, DefaultMaxPairs) {
			set.Members = append(set.Members, i)
			member[i] = true
			pairs += added
		}
	}
	slices.Sort(set.Members)
	for i := range n {
		change := IndexChange{Asset: i, Y: r.Y[i], BlockNorm: norm[i]}
		switch {
		case member[i] && !old[i]:
			change.Event = Entered
		case !member[i] && slices.Contains(candidates, i):
			change.Event = KeptOut
		case !member[i] && old[i]:
			change.Event = Left
		default:
			continue
		}
		set.Changes = append(set.Changes, change)
	}
	return set
}
