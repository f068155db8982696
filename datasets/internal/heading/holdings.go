package heading

import (
	"slices"
	"strings"

	"github.com/perspective/perspective/datasets/internal/text"
)

// Measure is what a column of a list of holdings gives. The greater is the better source of weights.
type Measure int

// The measures. A Quantity or a Price does not give weights.
const (
	Quantity Measure = iota - 2
	UnitPrice
	NoMeasure
	Amount
	Weight
)

var (
	weightWords = wordsOf(`weight weights weighting weightage wt wgt w allocation percent percentage pct fraction proportion
		gewicht gewichtung anteil prozent poids pondération peso ponderación ponderazione waga udział вес доля 权重 比重 比率 構成比 ウェイト 비중`)
	amountWords = wordsOf(`value values val marketvalue mv amount amounts balance money dollars cap marketcap capitalization capitalisation
		wert marktwert kurswert betrag valeur montant valorisation valore controvalore importo valor importe wartość стоимость 市值 金额 評価額 時価 평가금액`)
	quantityWords = wordsOf(`shares quantity qty units lots nominal par
		stück stückzahl anzahl quantité quantità cantidad quantidade liczba количество 数量 股数 株数 수량`)
	priceWords = wordsOf("price prices cost costs basis gain gains loss profit change dividend dividends kurs preis prix cours prezzo precio preço cena цена")
	// holdingWords may stand beside those without changing what is measured.
	holdingWords = wordsOf(`of in the total net market mkt base current actual today index benchmark target portfolio fund etf account acct asset assets
		nav aum holding holdings position held invested`)

	targetWords   = wordsOf("target targets model desired benchmark index soll ziel cible objetivo")
	currencyWords = wordsOf("currency ccy währung devise valuta moneda divisa moeda waluta валюта")

	cashWords  = wordsOf("cash money liquidity bargeld barmittel kasse liquidität liquidités espèces trésorerie liquidità efectivo liquidez caixa gotówka 现金 現金 현금")
	cashBeside = wordsOf("and or other net total equivalent equivalents derivatives investments balance market collateral margin us dollar dollars und derivate")
	totalWords = wordsOf("total totals subtotal sum summe gesamt gesamtsumme somme totale somma suma razem итого 合计 合計 합계")
)

// consistsOf reports whether s has one of the main words, and nothing else but currencies and the words beside.
func consistsOf(s string, main words, beside ...words) bool {
	parts := tokens(s)
	return slices.ContainsFunc(parts, main.has) && !slices.ContainsFunc(parts, func(part string) bool {
		return !main.has(part) && !text.IsCurrency(strings.ToUpper(part)) && !slices.ContainsFunc(beside, func(w words) bool { return w.has(part) })
	})
}

// MeasureOf returns what a heading in a list of holdings names. "% of net assets" is a weight, and "Gain %" is none.
func MeasureOf(s string) Measure {
	switch s = strings.NewReplacer("%", " percent ", "_", " ").Replace(s); {
	case consistsOf(s, weightWords, holdingWords, amountWords):
		return Weight
	case consistsOf(s, amountWords, holdingWords), text.IsCurrency(s):
		return Amount
	case slices.ContainsFunc(tokens(s), quantityWords.has):
		return Quantity
	case FieldOf(s) != None || slices.ContainsFunc(tokens(s), priceWords.has):
		return UnitPrice
	}
	return NoMeasure
}

// SaysTarget reports whether a heading is that of weights to aim at, and not of those that are held.
func SaysTarget(s string) bool { return slices.ContainsFunc(tokens(s), targetWords.has) }

// SaysCurrency reports whether a heading is that of each row's currency.
func SaysCurrency(s string) bool { return slices.ContainsFunc(tokens(s), currencyWords.has) }

// IsCash reports whether a cell says that its row is cash. The name of a firm, such as Cash America, does not.
func IsCash(s string) bool { return consistsOf(s, cashWords, cashBeside) }

// SaysTotal reports whether a label has a word for a sum.
func SaysTotal(s string) bool { return slices.ContainsFunc(tokens(s), totalWords.has) }
