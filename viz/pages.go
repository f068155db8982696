package viz

import (
	"math"

	"github.com/perspective/perspective/certificate"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/viz/internal/page"
)

// wholePage builds a page of the sections of a result, under one title, which names the problem for them all.
func wholePage[T any](title string, sections func(subject, T) View) func(subject, T) View {
	return func(s subject, result T) View {
		heading := s.heading(title)
		s.onPage = true
		v := sections(s, result)
		v.content.Title, v.content.Arrangement = heading, page.Whole
		return v
	}
}

// inFull shows some views, and then a relaxation, its decomposition and the problem. which follows two of the titles.
func (s subject) inFull(r fwpr.Relaxation, which string, first ...View) View {
	return Stack(append(first, s.relaxation(r).Titled("Relaxation"+which),
		s.decomposition(r.Decomposition).Titled("Decomposition"+which), s.problem())...)
}

// RunPage shows a whole run: its progress, the slider, the index set, the
// relaxation and decomposition of its highest bound, and the problem.
func RunPage(t fwpr.Trace) View {
	return aboutRun(t, wholePage("Frank-Wolfe bound", func(s subject, t fwpr.Trace) View {
		return s.inFull(t.Highest().Step.Relaxation, " with the highest bound",
			s.run(t).Titled("Progress"), s.slider(t), s.membership(t))
	}))
}

// RelaxationPage shows one bound in full: the relaxation, its decomposition and
// the problem.
func RelaxationPage(p *fwpr.Problem, r fwpr.Relaxation) View {
	sections := func(s subject, r fwpr.Relaxation) View { return s.inFull(r, "") }
	return about(p, r, subject.checkRelaxation, wholePage("Perspective bound", sections))
}

// BestPage shows a best bound in full: its rounds, its relaxation and
// decomposition, and the problem.
func BestPage(p *fwpr.Problem, b fwpr.Best) View {
	return about(p, b, subject.checkBest, wholePage("Best bound", func(s subject, b fwpr.Best) View {
		return s.inFull(b.Relaxation, "", s.best(b).Titled(""))
	}))
}

// ByCountPage shows a bound by count in full: its ranges, the relaxation and
// decomposition of the range with the least bound, and the problem.
func ByCountPage(p *fwpr.Problem, b fwpr.ByCount) View {
	return about(p, b, subject.checkByCount, wholePage("Bound by count", func(s subject, b fwpr.ByCount) View {
		return s.inFull(b.Least().Relaxation, " with "+holdings(b.Least()), s.byCount(b).Titled(""))
	}))
}

// SolutionPage shows a solution in full: the portfolio, any rebalancing, the search and the problem.
func SolutionPage(p *fwpr.Problem, sol fwpr.Solution) View {
	return about(p, sol, subject.checkSolution, wholePage("Solution", func(s subject, sol fwpr.Solution) View {
		var trades View
		if len(s.Trading.Current) > 0 && len(sol.X) > 0 {
			trades = s.rebalancing(sol)
		}
		return Stack(s.portfolio(sol), trades, s.closing(sol), s.problem())
	}))
}

// FrontierPage shows a frontier in full: its points, the one of best return
// to risk, and the problem, whose own ρ and goal a frontier ignores.
func FrontierPage(p *fwpr.Problem, f fwpr.Frontier) View {
	return about(p, f, subject.checkFrontier, wholePage("Frontier", func(s subject, f fwpr.Frontier) View {
		var best View
		if at, ok := f.BestRatio(p); ok {
			best = s.withReturn(f.Points[at].MinReturn).portfolio(f.Points[at].Solution).
				Titled("The portfolio with the highest return/risk")
		}
		return Stack(s.frontier(f).Titled(""), best, s.withReturn(math.Inf(-1)).problem())
	}))
}

// ProofPage shows a certificate in full, and checks it once: [ProofTree], [ProofAssets]
// and, if it has a portfolio, [ProofCosts].
func ProofPage(p *fwpr.Problem, c *certificate.Certificate) View {
	return about(p, c, subject.checkCertificate, wholePage("Proof", proved(proof.inFull)))
}

func (p proof) inFull() View {
	var costs View
	if p.Portfolio != nil {
		costs = p.costs()
	}
	return Stack(p.tree().Titled(""), p.assets(), costs)
}
