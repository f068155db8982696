package viz

import (
	"math"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
)

// wholePage stacks views under one title, which names the problem for them all.
func (s subject) wholePage(what string, views ...View) View {
	v := Stack(views...)
	v.title, v.whole = s.heading(what), true
	return v
}

// unnamed returns the subject for the sections of a page.
func (s subject) unnamed() subject {
	p := *s.Problem
	p.Name, s.Problem = "", &p
	return s
}

// RunPage shows a whole run: its progress, the slider, the index set, the last
// relaxation and decomposition, and the problem.
func RunPage(t fwpr.Trace) View {
	return aboutRun(t, func(s subject) View {
		part, last := s.unnamed(), t.Highest().Step.Relaxation
		return s.wholePage("Frank-Wolfe bound",
			part.run(t).Titled("Progress"), part.slider(t), part.membership(t),
			part.relaxation(last).Titled("Final relaxation"), part.decomposition(last.Decomposition).Titled("Final decomposition"), part.problem())
	})
}

// RelaxationPage shows one bound in full: the relaxation, its decomposition and
// the problem.
func RelaxationPage(p *fwpr.Problem, r fwpr.Relaxation) View {
	return about(p, func(s subject) error { return s.checkRelaxation(r) }, func(s subject) View {
		part := s.unnamed()
		return s.wholePage("Perspective bound", part.relaxation(r), part.decomposition(r.Decomposition), part.problem())
	})
}

// BestPage shows a best bound in full: its rounds, its relaxation and
// decomposition, and the problem.
func BestPage(p *fwpr.Problem, b fwpr.Best) View {
	return about(p, func(s subject) error { return s.checkBest(b) }, func(s subject) View {
		part := s.unnamed()
		return s.wholePage("Best bound",
			part.best(b, false).Titled(""), part.relaxation(b.Relaxation), part.decomposition(b.Relaxation.Decomposition), part.problem())
	})
}

// SolutionPage shows a solution in full: the portfolio, any rebalancing, the search and the problem.
func SolutionPage(p *fwpr.Problem, sol fwpr.Solution) View {
	return about(p, func(s subject) error { return s.checkSolution(sol) }, func(s subject) View {
		part := s.unnamed()
		var trades View
		if len(s.Trading.Current) > 0 && len(sol.X) > 0 {
			trades = part.rebalancing(sol)
		}
		return s.wholePage("Solution", part.portfolio(sol), trades, part.closing(sol, false), part.problem())
	})
}

// ProofPage shows a certificate in full, and checks it once: [ProofTree], [ProofAssets]
// and, if it has a portfolio, [ProofCosts].
func ProofPage(p *fwpr.Problem, c *certificate.Certificate) View {
	return aboutProof(p, c, func(whole proof) View {
		part := whole
		part.subject = whole.unnamed()
		views := []View{part.tree().Titled(""), part.assets()}
		if whole.Portfolio != nil {
			views = append(views, part.costs())
		}
		return whole.wholePage("Proof", views...)
	})
}

// ByCountPage shows a bound by count in full: its ranges, the relaxation and
// decomposition of the range with the least bound, and the problem.
func ByCountPage(p *fwpr.Problem, b fwpr.ByCount) View {
	return about(p, func(s subject) error { return s.checkByCount(b) }, func(s subject) View {
		part, least := s.unnamed(), b.Least()
		return s.wholePage("Bound by count", part.byCount(b, false).Titled(""),
			part.relaxation(least.Relaxation).Titled("Relaxation with "+holdings(least)),
			part.decomposition(least.Relaxation.Decomposition).Titled("Decomposition with "+holdings(least)), part.problem())
	})
}

// FrontierPage shows a frontier in full: its points, the one of best return
// to risk, and the problem, whose own ρ and goal a frontier ignores.
func FrontierPage(p *fwpr.Problem, f fwpr.Frontier) View {
	return about(p, func(s subject) error { return s.checkFrontier(f) }, func(s subject) View {
		part := s.unnamed()
		var best View
		if at, ok := f.BestRatio(p); ok {
			best = part.withReturn(f.Points[at].MinReturn).portfolio(f.Points[at].Solution).Titled("Portfolio of best return to risk of these points")
		}
		return s.wholePage("Frontier", part.frontier(f).Titled(""), best, part.withReturn(math.Inf(-1)).problem())
	})
}
