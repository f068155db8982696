package datasets

import (
	"context"
	_ "embed" // for the tables
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/perspective/perspective/datasets/internal/text"
	"github.com/perspective/perspective/fwpr"
	"github.com/perspective/perspective/internal/download"
)

// PublishedCredit names the source of the figures in [Published]. Show it with
// them.
const PublishedCredit = `F. Milizia, "Approccio Frank-Wolfe per la risoluzione di un problema con variabili ` +
	`semicontinue", Università di Pisa, 2017`

// PublishedRow is one instance's line in the report's tables 1 to 9. Gaps are in
// percent, as printed. A column that a table lacks is zero: see HasBest.
type PublishedRow struct {
	// Table is the number of the table in the report.
	Table int `json:"table"`
	// Instance is the report's label, such as "25-o-b", made of the next three.
	// The report's instances with 25 and 50 assets are not those that [Generate]
	// makes under the same labels.
	Instance string `json:"instance"`
	Size     int    `json:"size"`
	Family   Family `json:"family"`
	Letter   string `json:"letter"`
	// File is the stem of the published files, or "" for 25 and 50 assets.
	File string `json:"file,omitempty"`

	Iterations int `json:"iterations"`
	// DirectionSeconds and SearchSeconds are the total times in steps 3 and 4.
	DirectionSeconds float64 `json:"direction_seconds"`
	SearchSeconds    float64 `json:"search_seconds"`
	// MeanIndices and FinalIndices are the mean and the last size of the set I.
	MeanIndices  float64 `json:"mean_indices"`
	FinalIndices int     `json:"final_indices"`
	// Gap is that of the final bound to the best known objective.
	Gap float64 `json:"gap"`

	// HasBest is true in tables 1 to 6, which have the next four columns, and
	// false in tables 7 to 9, which have the last two.
	HasBest bool `json:"has_best"`
	// BestGap is the gap of the best bound over all decompositions.
	BestGap float64 `json:"best_gap"`
	// FirstToBest, FinalToBest and DiagonalToBest are the gaps to that bound from
	// the first bound, the final one and the best diagonal's (the report's "heur").
	FirstToBest    float64 `json:"first_to_best"`
	FinalToBest    float64 `json:"final_to_best"`
	DiagonalToBest float64 `json:"diagonal_to_best"`

	// FirstGap is the gap of the first bound.
	FirstGap float64 `json:"first_gap"`
	// FinalToDiagonal is the gap from the final bound to the best diagonal's.
	FinalToDiagonal float64 `json:"final_to_diagonal"`
}

//go:embed published.json
var publishedTables []byte

// Published returns the rows of the report's tables 1 to 9, in their order. The
// report leaves out the instances on which its solvers failed. The figures are
// the work of the author in [PublishedCredit].
func Published() (rows []PublishedRow) {
	_ = json.Unmarshal(publishedTables, &rows) // the tests read them all
	return rows
}

var publishedLabel = regexp.MustCompile(`^[234]00 [pzn] [a-j]$`)

// PublishedStem returns the stem of the files of one of Frangioni and Gentile's
// 90 instances, such as "pard200_a" for 200, "p" and "a". They have 200, 300 or
// 400 assets, the family p, z or n, and a letter from a to j; for anything else
// ok is false.
func PublishedStem(size int, family Family, letter string) (stem string, ok bool) {
	pattern := map[Family]string{"p": "pard%d_%s", "z": "orl%d_005_%s", "n": "orl%d_05_%s"}[family]
	if !publishedLabel.MatchString(fmt.Sprint(size, " ", family, " ", letter)) {
		return "", false
	}
	if size == 200 && family != "p" {
		pattern = strings.ReplaceAll(pattern, "_", "-")
	}
	return fmt.Sprintf(pattern, size, letter), true
}

// PublishedPrefix starts the name of a published instance, such as "pub:pard200_a".
const PublishedPrefix = download.Prefix

// Download returns the path of a published instance, such as "pub:pard200_a", in the user's
// cache. It first downloads the files that are missing or damaged there, with progress on
// standard error, and checks their SHA-256. [Open] and [Read] call it for such a name.
//
// The cache is the folder in $PERSPECTIVE_CACHE, or else "perspective" in [os.UserCacheDir].
// $PERSPECTIVE_MIRROR may give the URL of a copy of that folder, or be "off" to forbid downloads.
//
// If nothing has the name, the error wraps [fs.ErrNotExist].
func Download(ctx context.Context, name string) (string, error) { return download.Instance(ctx, name) }

// findPublishedBounds looks for the instance in a file of bounds beside the stem or
// up to three folders above. The instance can do without, so a fault in that
// file is only a note.
func (r *reader) findPublishedBounds(stem string, p *fwpr.Problem) {
	for up := range 4 {
		path := filepath.Join(filepath.Dir(stem), strings.Repeat("../", up), download.BoundsFile)
		s, err := r.scan(path)
		for err == nil && s.Next() {
			if !download.SameName(s.Words[0], p.Name) {
				continue
			}
			bounds := text.Map(s.Words[1:], s.Number)
			_, known := p.KnownUpper()
			// A set that WriteMV wrote from a changed problem still has the old fingerprint, and must not gain the
			// bound back by its name.
			if s.Err != nil || len(bounds) != 2 || bounds[0].Value < bounds[1].Value {
				r.Notef("the published bounds are not used: %v",
					s.Failf("the row must hold a name, an upper bound and a lower bound that is not above it"))
			} else if p.Upper.Source == "" || known && p.Upper.Source == fwpr.Published {
				p.Upper = fwpr.UpperBound{Value: bounds[0].Value, Source: fwpr.Published, Fingerprint: p.Fingerprint()}
				r.PublishedLower = bounds[1].Value
			}
			return
		}
	}
}
