package datasets

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/perspective/perspective/fwpr"
)

// sound checks that reading gives a valid problem, or an error that names the input, which is called "input".
func sound(t *testing.T, path string, opts Options) {
	opts.MinWeight, opts.AsIs = Is(0), true
	p, report, err := Read(path, opts)
	if err != nil {
		contains(t, err.Error(), "input")
	} else if err := p.Validate(); err != nil && !errors.Is(err, fwpr.ErrInfeasible) {
		t.Fatal(err, report)
	}
}

func FuzzFile(f *testing.F) {
	m := newMarket(1, 6)
	for _, seed := range []string{
		smallPrices, transposed(smallPrices), smallORLibrary, smallJSON, "2 2\n" + trackingPrices,
		smallCovariance + "mean,1%,2%,3%\n", ",mean,vol,A,B\nA,1%,2%,1,0.5\nB,2%,3%,0.5,1\n\n" + smallPrices,
		"a,b,cov\nA,A,0.04\nA,B,0.01\nB,B,0.09\n",
		m.wide("Price«,Close»«,Open»\nTicker«,{T}»«,{T}»\nDate«,,»", "{D}«,{P}»«,{o}»"),
		m.wide("«{T},,»", "«{02/01/06},{P},»"), m.wide("Year;Month;Day«;{T}_Close;{T}_Splits»", "{2006};{1};{2}«;{E};2:1»"),
		m.long("date,ticker,field,value", "{D},{T},Open,{o}\n{D},{T},Close,{P}", false),
		m.long("PERMNO,date,TICKER,PRC,CFACPR,RET", "{N},{20060102},{T},-{P},2,{R}", true),
		m.returns("Week«,{T}»", "W{n}«,{R}»") + "Average,0,0,0\n\nNext\n" + smallPrices,
	} {
		f.Add(seed, uint8(0))
	}
	f.Fuzz(func(t *testing.T, contents string, flags uint8) {
		opts := Options{Kind: []Kind{"", Prices, Returns, Covariance}[flags%4], AllAssets: flags&4 != 0}
		if flags&8 != 0 {
			opts.Exclude, opts.Benchmark = []string{"low"}, "cedr"
		}
		opts.Table, opts.From, opts.Holdout = []string{"", "2"}[flags>>4&1], []string{"", "2"}[flags>>5&1], int(flags>>6&2)
		sound(t, save(t, "input", contents), opts)
	})
}

func FuzzFolder(f *testing.F) {
	files := newMarket(1, 4).files("{T}.csv", "Date,Symbol,Open,Close", "{D},{T},{o},{P}", false)
	f.Add(files[1], files[3])
	f.Fuzz(func(t *testing.T, a, b string) {
		sound(t, filepath.Dir(save(t, "input/a.csv", a, "input/b.csv", b)), Options{})
	})
}

func FuzzFourFile(f *testing.F) {
	f.Add(smallSet[".mat"], smallSet[".txt"], smallSet[".bds"], smallSet[".rho"], "input 2 1")
	f.Add("1 4", "0,5", "1\n0 1", "1D-3\n"+extrasMark+`{"assets":["A"],"no_min_return":0.001}`, "File UB LB\n")
	f.Fuzz(func(t *testing.T, mat, txt, bds, rho, best string) {
		sound(t, save(t, "input.mat", mat, "input.txt", txt, "input.bds", bds, "input.rho", rho, "BestUBLB.txt", best), Options{})
	})
}

func FuzzNamedRows(f *testing.F) {
	for _, seed := range []string{
		sectors, smallMeans, fundFile, "x: A, B\ny: MU\n", "3\n0.1\n0.2\n0.3\n", "name;min;max\nA;5%;0,5\n",
		",A,B,MU\nmin,0.1,0.2,0.1\nmax,0.6,0.7,1\n", "t,Qty,Last,Value\nA,1,5,5\nCash,,,5\nTotal,,,10\n\nt,Action\nB,1\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, contents string) {
		path := save(t, "input.csv", contents, "input-q.csv", smallCovariance)
		for _, opts := range []Options{
			{Means: path}, {Bounds: path}, {Groups: path, MaxGroup: Is(0.8)}, withLimits(path, "beta=0:", "x=:1"),
			{Current: path}, {BenchmarkWeights: path},
		} {
			sound(t, filepath.Join(filepath.Dir(path), "input-q.csv"), opts)
		}
	})
}

func FuzzArchive(f *testing.F) {
	f.Add(zipped(setFiles("a/set")...), true)
	f.Add(gzipped(tarred("a/p.csv", smallPrices)), false)
	f.Fuzz(func(t *testing.T, contents string, isZip bool) {
		sound(t, save(t, map[bool]string{true: "input.zip", false: "input.tgz"}[isZip], contents), Options{})
	})
}
