package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/lambdaplan/lambdaplan/scenarios/internal/text"
	"github.com/lambdaplan/lambdaplan/scenarios/internal/tree"
)

// maxUnpackedBytes bounds the content of a workbook, which is compressed XML.
const maxUnpackedBytes = 4 * text.MaxFileBytes

// Workbook returns the sheets of an .xlsx file that are not empty.
func Workbook(content []byte) (sheets []*Table, err error) {
	var nowhere tree.Position
	defer func() {
		// The library panics on some damaged workbooks.
		if recover() != nil {
			sheets, err = nil, nowhere.Errorf("the workbook is damaged")
		}
	}()
	if err := checkArchive(content); err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{UnzipSizeLimit: maxUnpackedBytes, UnzipXMLSizeLimit: maxUnpackedBytes})
	if err != nil {
		return nil, nowhere.Errorf("cannot read the workbook: %v", err)
	}
	defer book.Close() //nolint:errcheck // only read, and in memory
	budget := MaxCells
	for _, name := range book.GetSheetList() {
		sheet, err := readSheet(book, name, &budget)
		if budget < 0 {
			return nil, tooManyCells()
		} else if err != nil {
			return nil, nowhere.Errorf("cannot read sheet %q: %v", name, err)
		}
		if len(sheet.Rows) > 0 {
			sheets = append(sheets, sheet)
		}
	}
	return sheets, nil
}

func checkArchive(content []byte) error {
	var nowhere tree.Position
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nowhere.Errorf("the workbook is damaged or cut off")
	}
	unpacked, isWorkbook := 0.0, false
	for _, file := range archive.File {
		unpacked += float64(file.UncompressedSize64)
		isWorkbook = isWorkbook || strings.HasSuffix(file.Name, "workbook.xml")
	}
	if !isWorkbook {
		return nowhere.Errorf("this zip file is not an .xlsx workbook; unpack it, or if it is a spreadsheet, save as .xlsx")
	}
	if unpacked > maxUnpackedBytes {
		return nowhere.Errorf("the workbook unpacks to %.0f MiB; the limit is %d MiB", unpacked/(1<<20), maxUnpackedBytes>>20)
	}
	return nil
}

// readSheet takes stored values, since displayed ones are rounded.
func readSheet(book *excelize.File, name string, budget *int) (*Table, error) {
	stored, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	displayed, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	hasFormulas := false
	book.Pkg.Range(func(_, part any) bool {
		content, _ := part.([]byte)
		hasFormulas = hasFormulas || bytes.Contains(content, []byte("</f>"))
		return !hasFormulas
	})
	sheet := &Table{Name: name, Separator: Grid}
	for line := 1; stored.Next() && displayed.Next() && *budget >= 0; line++ {
		row := Row{Line: line}
		if row.Cells, err = stored.Columns(excelize.Options{RawCellValue: true}); err != nil {
			return nil, err
		}
		shown, err := displayed.Columns()
		if err != nil {
			return nil, err
		}
		*budget -= 1 + len(row.Cells)
		for i, cell := range row.Cells {
			// A program that writes formulas may not store their results.
			if cell == "" && hasFormulas {
				address, _ := excelize.CoordinatesToCellName(i+1, line) // a cell that was read has an address
				if formula, _ := book.GetCellFormula(name, address); formula != "" && !strings.Contains(formula, `""`) {
					return nil, fmt.Errorf("%s holds a formula with no result; open the workbook in a spreadsheet program and save it", address)
				}
			}
			// An id such as 001 may be a number with a format.
			if i < len(shown) && cell != "" && strings.TrimLeft(shown[i], "0") == cell {
				cell = shown[i]
			}
			row.Cells[i] = Clean(cell)
		}
		if row.Width() == 0 {
			continue
		}
		if comment, ok := commentText(row.Cells[0]); ok {
			row.Cells[0] = Clean(comment)
			sheet.Comments = append(sheet.Comments, row)
		} else {
			sheet.Rows = append(sheet.Rows, row)
		}
	}
	return sheet, stored.Error()
}
