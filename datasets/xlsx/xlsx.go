// Package xlsx lets package datasets read Excel workbooks. Import it for that
// effect alone, as one does image/png:
//
//	import _ "github.com/perspective/perspective/datasets/xlsx"
//
// It is a package of its own so that a notebook which reads no workbook does not
// link a spreadsheet library into every cell.
//
// A number is read as it is stored, with all its digits, whatever the cell shows.
// Its style says whether it is a date or a percentage. A formula gives the value that was saved with it.
package xlsx

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/samber/lo"
	"github.com/xuri/excelize/v2"
	"github.com/xuri/nfp"

	"github.com/perspective/perspective/datasets/internal/grid"
	"github.com/perspective/perspective/datasets/internal/source"
	"github.com/perspective/perspective/datasets/internal/text"
)

func init() { grid.ReadWorkbook = read }

func read(name, data, wanted string) (sheets []grid.Sheet, unread []string, err error) {
	suspicion := ", which may be damaged or cut short"
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts the indices in a file
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			sheets, err = nil, fmt.Errorf("%s: cannot read the workbook%s: %w", name, suspicion, err)
		}
	}()
	file, tabs, err := open(data)
	if err != nil {
		return nil, nil, err
	}
	b := book{file, map[int]string{}}
	for index, tab := range tabs {
		sheet := grid.Sheet{File: text.File{Name: name + ", sheet " + strconv.Quote(tab)}, Tab: tab, Delimiter: '\t'}
		visible, _ := b.GetSheetVisible(b.GetSheetName(index))
		if visible && wanted == "" || grid.Same(tab, wanted) {
			sheet.Text, err = b.sheet(b.GetSheetName(index))
		}
		if err != nil {
			return nil, nil, fmt.Errorf("sheet %q: %w", tab, err)
		} else if text.Trim(sheet.Text) != "" {
			sheets = append(sheets, sheet)
		} else if wanted == "" {
			unread = append(unread, tab)
		}
	}
	if sheets == nil {
		suspicion = ""
		err = fmt.Errorf("the sheets to read are absent or empty: set --sheet to one of %s", text.QuoteFew(tabs))
	}
	return sheets, unread, err
}

// open returns a workbook and the names of its sheets. Other programs write names that Excel forbids, such as long
// ones. Excelize reads no sheet with such a name, so the workbook is then opened again with numbers for names.
func open(data string) (*excelize.File, []string, error) {
	// With both limits alike, nothing is unpacked to disk.
	limits := excelize.Options{UnzipSizeLimit: source.MaxBytes, UnzipXMLSizeLimit: source.MaxBytes}
	file, err := excelize.OpenReader(strings.NewReader(data), limits)
	if err != nil {
		return nil, nil, err
	}
	tabs := file.GetSheetList()
	for _, tab := range tabs {
		if _, err := file.GetSheetIndex(tab); err != nil {
			for k := range tabs {
				file.WorkBook.Sheets.Sheet[k].Name = strconv.Itoa(k)
			}
			var numbered bytes.Buffer
			_ = file.Write(&numbered) // a fault shows in opening it
			file, err = excelize.OpenReader(&numbered, limits)
			return file, tabs, err
		}
	}
	return file, tabs, nil
}

// book is an open workbook, with what each style that was seen shows a number as: a date, a percentage or "".
type book struct {
	*excelize.File
	styles map[int]string
}

// sheet writes a sheet as text.
func (b book) sheet(sheet string) (string, error) {
	// This reads the whole sheet, and so finds the damage that GetRows takes for its end.
	if _, err := b.GetCellStyle(sheet, "A1"); err != nil && !strings.Contains(err.Error(), "not a worksheet") {
		return "", err
	}
	rows, err := b.GetRows(sheet, excelize.Options{RawCellValue: true})
	for i, row := range rows {
		if len(rows)*len(row) > text.MaxCells {
			return "", text.File{Name: "it"}.TooLarge()
		}
		for j := 0; j < len(row) && err == nil; j++ {
			at, _ := excelize.CoordinatesToCellName(j+1, i+1)
			row[j], err = b.cell(sheet, at, row[j])
		}
	}
	return grid.Join(rows), err
}

// cell writes a stored value as a text file would have it.
func (b book) cell(sheet, at, stored string) (string, error) {
	v, isNumber := text.Plain(stored)
	if !isNumber && stored != "" {
		return stored, nil
	}
	kind, err := b.GetCellType(sheet, at)
	if kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber || err != nil {
		return stored, err
	} else if !isNumber {
		if formula, _ := b.GetCellFormula(sheet, at); formula != "" {
			err = fmt.Errorf("the formula in %s has no saved value: open the workbook in a spreadsheet, and save it",
				at)
		}
		return "", err
	}
	style, err := b.GetCellStyle(sheet, at)
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v.Value, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	switch b.shows(style) {
	case nfp.TokenTypeDateTimes:
		properties, _ := b.GetWorkbookProps()
		when, _ := excelize.ExcelDateToTime(v.Value, lo.FromPtr(properties.Date1904))
		if v.Value < 1 {
			return when.Round(time.Second).Format(time.TimeOnly), err
		}
		return strings.TrimSuffix(when.Round(time.Second).Format(time.DateTime), " 00:00:00"), err
	case nfp.TokenTypePercent:
		return fmt.Sprintf("%se%d%%", mantissa, power+2), err
	}
	if v.Place < 0 { // the exponent shows that its point is decimal, whatever the numbers typed as text have
		stored = fmt.Sprint(mantissa, "e", power)
	}
	return stored, err
}

// shows returns nfp's type for dates or for percentages if a style shows a number as one.
func (b book) shows(id int) string {
	if _, known := b.styles[id]; !known {
		style, _ := b.GetStyle(id)
		format := ""
		switch n := lo.FromPtr(style).NumFmt; { // the built-in formats, of ECMA-376, 18.8.30
		case style != nil && style.CustomNumFmt != nil:
			format = *style.CustomNumFmt
		case n == 9 || n == 10:
			format = "0%"
		case n >= 14 && n <= 22 || n >= 27 && n <= 36 || n >= 45 && n <= 47 || n >= 50 && n <= 58:
			format = "d"
		}
		parser := nfp.NumberFormatParser()
		b.styles[id] = ""
		for _, section := range parser.Parse(format) {
			for _, token := range section.Items {
				if token.TType == nfp.TokenTypeDateTimes || token.TType == nfp.TokenTypePercent {
					b.styles[id] = token.TType
				}
			}
		}
	}
	return b.styles[id]
}
