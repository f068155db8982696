package tabu

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/perspective/perspective/fwpr/internal/dense"
)

// These constants were chosen on index tracking with 10 to 90 of up to 1,319 stocks. Within a factor of two
// they change little.
const (
	// An option that is given up may not return for leastBan moves, and up to banSpread more.
	leastBan, banSpread = 3, 10
	// One that is taken stays for leastStay moves, and up to as many more, and one more for each stayShare options.
	leastStay, stayShare = 2, 20
	// A walk ends after leastPatience moves without a new best, and patiencePerOption more for each option.
	leastPatience, patiencePerOption = 10, 2
	// Without thresholds a support grows by at most one part in growthShare.
	growthShare = 8
	// A restart makes up to manyKicks random moves for each option taken, or one for each fewKicks options.
	manyKicks, fewKicks = 2, 4
	// kickTries is how many random moves are drawn to find one that the counts allow.
	kickTries = 20
	// leastGain is the relative gain that is not just rounding.
	leastGain = 1e-8
)

// Search walks through supports. It keeps its storage from walk to walk.
type Search struct {
	tableau
	rng   *rand.Rand
	moves int
	// until is the move up to which each option may not be taken again, or given up.
	until []int
	// holder is the column of each owner's option, or 0.
	holder        []int
	counts, costs []float64
	// entering holds what taking each option would add to the objective.
	entering dense.Parabolas
}

// NewSearch returns a search on a model. One seed gives one sequence of results.
func NewSearch(m *Model, seed uint64) *Search {
	return &Search{tableau: tableau{Model: m}, rng: rand.New(rand.NewPCG(seed, 0))}
}

// Work returns the operations so far, in about nanoseconds.
func (s *Search) Work() int { return s.work }

// SetupWork returns about the work of a restart from a support, before its first move.
func (s *Search) SetupWork(ranges []int) int {
	return len(ranges) * len(ranges) * len(s.options) * 2 / entriesPerWork
}

// Restart makes some random moves from a support, and returns the best support on a walk from there. If far is set,
// the moves are enough to forget much or all of the support, and it first walks without the least weights and trades,
// since those make many shallow local minima.
//
// It takes no worse move once it has used the given work. Once ctx is done it returns at once, with a
// support that may be incomplete.
func (s *Search) Restart(ctx context.Context, ranges []int, far bool, work int) []int {
	columns, limit := s.columns(ranges), s.work+work
	if far {
		s.start(ctx, columns, s.relaxed)
		s.kicks(ctx, manyKicks*len(columns))
		columns = s.walk(ctx, len(columns)+1+len(columns)/growthShare, limit-work/2)
		if ctx.Err() != nil {
			return s.ranges(columns)
		}
		s.start(ctx, columns, s.exact)
	} else {
		s.start(ctx, columns, s.exact)
		s.kicks(ctx, len(columns)/fewKicks)
	}
	return s.ranges(s.walk(ctx, len(s.options), limit))
}

// kicks makes one random move, and up to the given number more.
func (s *Search) kicks(ctx context.Context, most int) {
	for left := s.rng.IntN(1 + most); left >= 0 && ctx.Err() == nil; left-- {
		s.kick()
	}
}

// start moves to a support, with the given ends for the options. It computes the tableau afresh, and forgets what
// was tabu.
func (s *Search) start(ctx context.Context, columns []int, e ends) {
	s.ends, s.until, s.moves = e, make([]int, len(s.options)), 0
	s.reset()
	s.holder, s.counts = make([]int, len(s.rest)), make([]float64, len(s.countSides))
	s.entering = dense.Parabolas{
		Curvature: s.diagonal, Slope: s.follows, Constant: slices.Clone(s.fixed), Lower: s.lower, Upper: s.upper,
	}
	for _, j := range columns {
		if ctx.Err() != nil {
			return
		}
		s.exchange(s.take(j), 0)
		s.count(j, 1)
	}
	s.settle()
}

// walk returns the best options that it meets. It adds none beyond the given size.
func (s *Search) walk(ctx context.Context, size, limit int) []int {
	best, least := s.taken(), s.objective()
	for idle := 0; idle < leastPatience+patiencePerOption*len(best) && ctx.Err() == nil; idle++ {
		if idle > 0 && s.work >= limit {
			break
		}
		s.apply(s.bestMove(len(s.lines)-s.head() < size))
		if value := s.objective(); value < least-leastGain*math.Abs(least) {
			best, least, idle = s.taken(), value, -1
		}
	}
	return best
}

// count records that an option is taken, or given up if times is −1.
func (s *Search) count(j int, times float64) {
	o := s.options[j]
	dense.Axpy(s.counts, times, s.kinds[o.kind].effect)
	s.holder[o.owner] = j
	if times < 0 {
		s.holder[o.owner] = 0
	}
}

// missed returns by how much the counts miss their sides once an option of one kind is given up, and one of
// another is taken. Either may be None.
func (s *Search) missed(out, in int) (missed float64) {
	for k, count := range s.counts {
		if out != None {
			count -= s.kinds[out].effect[k]
		}
		if in != None {
			count += s.kinds[in].effect[k]
		}
		missed += math.Abs(s.countSides[k].Excess(count))
	}
	return missed
}

func (s *Search) taken() (columns []int) {
	for _, l := range s.lines[s.head():] {
		columns = append(columns, l.column)
	}
	return columns
}

// apply makes a move, and forbids its reversal for a while.
func (s *Search) apply(m move) {
	in := None
	s.moves++
	if m.in != None {
		in = s.take(m.in)
		s.until[m.in] = s.moves + leastStay + s.rng.IntN(leastStay+(len(s.lines)-s.head())/stayShare)
	}
	if m.out != None {
		j := s.lines[m.out].column
		s.drop(m.out)
		s.count(j, -1)
		s.until[j], in = s.moves+leastBan+s.rng.IntN(banSpread), m.out
	}
	if m.in != None {
		s.count(m.in, 1)
		if s.lower[m.in] < m.t && m.t < s.upper[m.in] {
			s.exchange(in, 0)
		} else {
			s.give(in, m.t)
		}
	}
	s.settle()
}

// kick makes a random swap or add. Each kind of option is as likely, so that the few sales get their turn.
func (s *Search) kick() {
	missed := s.missed(None, None)
	for try := 0; try < kickTries && len(s.kinds) > 0; try++ {
		k, out, leaving := s.rng.IntN(len(s.kinds)), None, option{kind: None}
		in := s.kinds[k].first + s.rng.IntN(s.kinds[k].end-s.kinds[k].first)
		if at := s.head() + s.rng.IntN(len(s.lines)-s.head()+1); at < len(s.lines) {
			out, leaving = at, s.options[s.lines[at].column]
		}
		if out != None && s.data.IsSlack(leaving.asset) {
			continue
		}
		if s.holder[s.options[in].owner] == 0 && s.missed(leaving.kind, k) <= missed {
			s.apply(move{out: out, in: in, t: (s.lower[in] + s.upper[in]) / 2})
			return
		}
	}
}
