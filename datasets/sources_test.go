package datasets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// savedFile is a file, and the template of its assets' names if that is not "{T}".
type savedFile struct {
	text, names string
	opts        Options
}

func (m market) wideDownloads() map[string]savedFile {
	const bars = "{D}«,{P}»«,{h}»«,{l}»«,{o}»«,{v}»"
	const byTicker = "{D}«,{o},{h},{l},{p},{P},{v}»"
	w := func(header, row string) savedFile { return savedFile{text: m.wide(header, row)} }
	named := func(names string, d savedFile) savedFile { d.names = names; return d }
	with := func(opts Options, d savedFile) savedFile { d.opts = opts; return d }
	return map[string]savedFile{
		"field, ticker and date rows": w("Price«,Close»«,High»«,Low»«,Open»«,Volume»\nTicker«,{T}»«,{T}»«,{T}»«,{T}»«,{T}»\nDate«,,,,,»", bars),
		"ticker, field and date rows": w("Ticker«,{T},{T},{T},{T},{T},{T}»\nPrice«,Open,High,Low,Close,Adj Close,Volume»\nDate«,,,,,,»", byTicker),
		"no corner":                   w("«,Adj Close»«,Close»«,Volume»\n«,{T}»«,{T}»«,{T}»\nDate«,,,»", "{D} 00:00:00+00:00«,{P}»«,{p}»«,{v}»"),
		"attributes and symbols":      w("Attributes«,Close»«,Adj Close»\nSymbols«,{T}»«,{T}»\nDate«,,»", "{D}«,{p}»«,{P}»"),
		"no date row":                 w("Date«,Close»«,Volume»\n«,{T}»«,{T}»", "{D}«,{P}»«,{v}»"),
		"closes alone":                w("Price«,Close»\nTicker«,{T}»\nDate«,»", "{D}«,{P}»"),
		"merged fields":               w("Price,Close,,,Volume,,\nTicker«,{T}»«,{T}»\nDate«,,»", "{D}«,{P}»«,{v}»"),
		"merged tickers":              w("«,{T},,,,,»\nDate«,Open,High,Low,Close,Adj Close,Volume»", byTicker),
		"numeric tickers":             named("{N}", w("Price«,Close»«,Open»\nTicker«,{N}»«,{N}»\nDate«,,»", "{D}«,{P}»«,{o}»")),
		"numeric tickers last":        named("{N}", w("Price«,Close»«,Open»\nTicker«,{N}»«,{N}»", "{D}«,{P}»«,{o}»")),
		"numeric tickers first":       named("{N}", w("Ticker«,{N},{N}»\nPrice«,Open,Close»\nDate«,,»", "{D}«,{o},{P}»")),
		"row numbers and dates":       w("Price,Date«,Close»«,Open»\nTicker,«,{T}»«,{T}»", "{i},{D}«,{P}»«,{o}»"),
		"a failed ticker":             w("Price,Adj Close«,Close»,Close«,Volume»,Volume\nTicker,GONE«,{T}»,GONE«,{T}»,GONE\nDate,«,,»,,", "{D},«,{P}»,«,{v}»,0"),
		"terminal, one field":         named("{T} US Equity", w("Start Date,1/1/2024,,\nEnd Date,,,\n,,,\n«,{T} US Equity»\n«,Last Price»\nDates«,PX_LAST»", "{1/2/2006}«,{P}»")),
		"terminal, two fields":        named("{T} US Equity", w("«,{T} US Equity,»\n«,Last Price,Volume»\nDates«,PX_LAST,PX_VOLUME»", "{1/2/2006}«,{P},{v}»")),
		"terminal, blocks":            named("{T} US Equity", w("«{T} US Equity,,,»\n«Date,PX_LAST,,»", "«{1/2/2006},{P},,»")),
		"terminal, codes":             named("{T}.O", w("«,{T}.O»\nTimestamp«,Trade Close»", "{02-Jan-2006}«,{P}»")),
		"name, code and currency":     named("U:{T}(P)", w("Name«,{T} INC»\nCode«,U:{T}(P)»\nCURRENCY«,U$»", "{02/01/2006}«,{P}»")),
		"field first":                 w("Date«,Close_{T}»«,High_{T}»«,Low_{T}»«,Open_{T}»«,Volume_{T}»", bars),
		"field last":                  w(`"Index"«,"{T}.Open","{T}.High","{T}.Low","{T}.Close","{T}.Adjusted","{T}.Volume"»`, byTicker),
		"R's row names":               {text: strings.Replace(m.wide(`«,"{T}.Close","{T}.Adjusted"»`, `"{D}"«,{p},{P}»`), ",", "", 1)},
		"tuples":                      w(`Date«,"('Adj Close', '{T}')"»«,"('Close', '{T}')"»`, "{D}«,{P}»«,{p}»"),
		"numbered fields":             w("date«,{T}_1. open,{T}_4. close,{T}_5. adjusted close,{T}_7. dividend amount»", "{D}«,{o},{p},{P},0.0»"),
		"brackets":                    w("Date«,Close ({T}),Volume ({T})»", "{D}«,{P},{v}»"),
		"blanks":                      w("Date«,{T} Adj. Close,{T} Close,{T} Prev Close»", "{D}«,{P},{p},{o}»"),
		"no joint":                    w("Date«,{T}Open,{T}Close»", "{D}«,{o},{P}»"),
		"unknown fields":              w("Date«,{T}_Close,{T}_Volume,{T}_SMA20»", "{D}«,{P},{v},{p}»"),
		"prices and returns":          w("Date«,{T}_price,{T}_return»", "{D}«,{P},0.0{n}»"),
		"volumes beside":              w("Date«,{T},{T} Volume»", "{D}«,{P},{v}»"),
		"German":                      w("Datum«;{T} Eröffnung;{T} Schlusskurs;{T} Volumen»", "{02.01.2006}«;1,5;{E};{v}»"),
		"French":                      w("Date«;Ouverture {T};Plus haut {T};Clôture {T}»", "{02/01/2006}«;{o};{h};{P}»"),
		"Chinese":                     w("日期«,{T}开盘价,{T}收盘价»", "{2006年1月2日}«,{o},{P}»"),
		"a chosen field":              with(Options{Field: "open"}, w("Date«,{T}.Open,{T}.Close»", "{D}«,{P},{p}»")),
		"an unknown language":         with(Options{Field: "Záró"}, w("«,{T},{T}»\nDátum«,Nyitó,Záró»", "{D}«,{o},{P}»")),
		"unknown words, joined":       with(Options{Field: "záró"}, w("Dátum«,Záró_{T}»«,Nyitó_{T}»", "{D}«,{P}»«,{o}»")),
		"phrases":                     w("Date«;{T} Cours d'ouverture;{T} Cours de clôture;{T} Cours de clôture ajusté**»", "{D}«;{o};{p};{P}»"),
		"tickers with joints":         named("^{T}-B.DE", w("Date«,Adj Close_^{T}-B.DE»«,Close_^{T}-B.DE»«,Stock Splits_^{T}-B.DE»", "{D}«,{P}»«,{p}»«,0.0»")),
		"numeric tickers, joined":     named("{N}.T", w("Date«,{N}.T.Open,{N}.T.Close»", "{D}«,{o},{P}»")),
		"an excluded ticker":          with(Options{Exclude: []string{"spy"}}, w(",SPY,«,{T},»\nDate,Open,Close«,Open,Close»", "{D},1.5,x«,{o},{P}»")),
		"tickers over dates":          w("«{T},,»", "«{D},{P},»"),
		"tickers beside fields":       w("«{T},Close,»", "«{D},{P},»"),
		"a counter":                   w("Date«,{T}»,Row", "{D}«,{P}»,{n}"),
		"a counter in front":          w(`"","X","Date"«,{T}»`, "{i},{n},{D}«,{P}»"),
		"an unnamed counter":          w("Date«,{T}»,", "{D}«,{P}»,{n}"),
		"the calendar":                w("Date«,{T}»,Year,Month,Day,Weekday", "{D}«,{P}»,{2006},{1},{2},{Mon}"),
		"serial dates alone":          w("«{T},»Date", "«{P},»{S}"),
		"an undated counter":          w("«{T},»Obs", "«{P},»{n}"),
		"dividend dates":              w("Date«,{T},{T} ex-dividend»", "{D}«,{P},2023-12-15»"),
	}
}

func (m market) longDownloads() map[string]savedFile {
	l := func(header, row string) savedFile { return savedFile{text: m.long(header, row, true)} }
	byDay := func(header, row string) savedFile { return savedFile{text: m.long(header, row, false)} }
	named := func(names string, d savedFile) savedFile { d.names = names; return d }
	with := func(opts Options, d savedFile) savedFile { d.opts = opts; return d }
	return map[string]savedFile{
		"three columns":      byDay("date,ticker,close", "{D},{T},{P}"),
		"no header":          byDay("", "{D},{T},{P}"),
		"any headings":       l("when;what;how much", "{02.01.2006};{T};{E}"),
		"melted":             l(",Date,variable,value", "{i},{D},{T},{P}"),
		"name last":          l("date,open,high,low,close,volume,Name", "{D},{o},{h},{l},{P},{v},{T}"),
		"adjusted":           l("Date,Symbol,Adj Close,Close,High,Low,Open,Volume", "{D},{T},{P},{p},{h},{l},{o},{v}.0"),
		"tidy":               l(`"","symbol","date","open","close","volume","adjusted"`, `"{i}","{T}",{D},{o},{p},{v},{P}`),
		"much text":          byDay("Company,Sector,Country,Currency,Ticker,Date,Close,Dividends", `"{T}, Inc.",Forestry,US,USD,{T},{D} 00:00:00-05:00,{P},0.0`),
		"a title":            byDay("Daily prices\nExported 2024-05-01\n\nDate,Ticker,Price", "{D},{T},{P}"),
		"a footer":           {text: m.long("Date,Ticker,Price", "{D},{T},{P}", true) + "\nSource: an exchange\nTotal,,12\n"},
		"headers repeated":   {text: strings.ReplaceAll(m.long("Date,Ticker,Price", "{D},{T},{P}", true), "\n2024-01-24,L", "\nDate,Ticker,Price\n2024-01-24,L")},
		"an exchange's":      l("Date,Symbol,Series,Prev Close,Open,High,Low,Last,Close,VWAP,Volume,%Deliverble", "{D},{T},EQ,{o},{o},{h},{l},{p},{P},{p},{v},"),
		"angle brackets":     named("{T}.US", l("<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>", "{T}.US,D,{20060102},000000,{o},{h},{l},{P},{v},0")),
		"CRSP returns":       named("{N}", l("PERMNO,date,RET", "{N},{20060102},{R}")),
		"CRSP in full":       l("PERMNO,date,SHRCD,TICKER,COMNAM,PRC,VOL,RET,SHROUT,vwretd", "{N},{2006/01/02},11,{T},{T} CORP,-{p},{v},{R},3000,0.001"),
		"CRSP prices":        l("PERMNO,date,TICKER,COMNAM,PRC", "{N},{20060102},{T},{T} CORP,-{P}"),
		"CRSP, prices asked": with(Options{Kind: Prices}, l("permno,date,ticker,prc,ret", "{N},{D},{T},{P},0.01")),
		"Compustat":          l("gvkey,iid,datadate,tic,conm,ajexdi,prccd", "00{N},01,{20060102},{T},{T} INC,2.0,{P}"),
		"log returns":        l("date,ticker,log_return", "{D},{T},{L}"),
		"numeric codes":      named("{N}", byDay("RowId,Date,SecuritiesCode,Open,Close,Volume", "{20060102}_{N},{D},{N},{o},{P},{v}")),
		"unheaded codes":     named("{N}", byDay("day,firm,p", "{D},{N},{P}")),
		"serial dates":       byDay("Date,Ticker,Close", "{S},{T},{P}"),
		"Unix times":         byDay("symbol,timestamp,close", "{T},{X}000,{P}"),
		"parts of dates":     byDay("ticker,day,month,year,price", "{T},{2},{1},{2006},{P}"),
		"Russian":            l("Дата;Тикер;Цена открытия;Цена закрытия", "{02.01.2006};{T};1,5;{E}"),
		"Japanese":           named("{N}", l("日付,銘柄コード,始値,終値,出来高", "{2006/1/2},{N},{o},{P},{v}")),
		"a chosen field":     with(Options{Field: "mid"}, l("date,ticker,bid,mid,ask", "{D},{T},{l},{P},{h}")),
		"an excluded one":    with(Options{Exclude: []string{"bad"}}, savedFile{text: m.long("date,ticker,close", "{D},{T},{P}", true) + "2024-01-27,BAD,oops\n"}),
		"another spelling":   {text: strings.Replace(m.long("date,ticker,close", "{D},{T},{P}", true), "26,LOW", "26,low", 1)},
		"a repeated row":     {text: m.long("date,ticker,close", "{D},{T},{P}", true) + m.fill("{D},{T},{P}\n", 3, 1)},
	}
}

func TestDownloadsInOneFile(t *testing.T) {
	m := newMarket(1, 24)
	for kind, all := range map[string]map[string]savedFile{"wide": m.wideDownloads(), "long": m.longDownloads()} {
		for name, d := range all {
			t.Run(kind+"/"+name, func(t *testing.T) {
				d.opts.MinWeight = Is(0.05)
				path := save(t, "prices.csv", d.text)
				p, report := mustRead(t, path, d.opts)
				sameMarket(t, m, p, m.moments(), cmp.Or(d.names, "{T}"))
				t.Log(report)
			})
		}
	}
}

func (m market) folderDownloads() map[string][]string {
	return map[string][]string{
		"adjusted closes":   m.files("{T}.csv", "Date,Open,High,Low,Close,Adj Close,Volume", "{D},{o},{h},{l},{p},{P},{v}", false),
		"with actions":      m.files("{T}.csv", "Date,Open,High,Low,Close,Volume,Dividends,Stock Splits", "{D} 00:00:00-05:00,{o},{h},{l},{P},{v},0.0,0.0", false),
		"three header rows": m.files("{N}.csv", "Price,Close,High,Low,Open,Volume\nTicker,{T},{T},{T},{T},{T}\nDate,,,,,", "{D},{P},{h},{l},{o},{v}", false),
		"Polish":            m.files("{T}_d.csv", "Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen", "{D},{o},{h},{l},{P},{v}", false),
		"a tree":            m.files("data/daily/{N}/{t}.us.txt", "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>", "{T},D,{20060102},000000,{o},{h},{l},{P},{v},0", false),
		"a folder each":     m.files("{T}/prices.csv", "Date,Close", "{D},{P}", false),
		"newest first":      m.files("{T} Historical Data.csv", "\ufeff"+`"Date","Price","Open","High","Low","Vol.","Change %"`, `"{01/02/2006}","{U}","{o}","{h}","{l}","1.25M","-0.31%"`, true),
		"worded dates":      m.files("{T} Stock Price History (1).csv", `"Date","Price","Open","High","Low","Vol.","Change %"`, `"{Jan 02, 2006}","{U}","{o}","{h}","{l}","-","0.31%"`, true),
		"German":            m.files("{T} Historische Daten.csv", `"Datum","Zuletzt","Eröffn.","Hoch","Tief","Vol.","+/- %"`, `"{02.01.2006}","{E}","1,5","1,6","1,4","3,2M","0,5%"`, true),
		"Spanish":           m.files("Datos históricos {T}.csv", `"Fecha","Último","Apertura","Máximo","Mínimo","Vol.","% var."`, `"{02.01.2006}","{E}","1,5","1,6","1,4","3,2M","0,5%"`, true),
		"Portuguese":        m.files("{T} Dados Históricos.csv", `Data;Abertura;Fechamento;Máxima;Mínima`, `{02/01/2006};1,5;{E};1,6;1,4`, true),
		"Italian":           m.files("{T}.csv", `Data;Apertura;Massimo;Minimo;Chiusura;Volumi`, `{02/01/06};1,5;1,6;1,4;{E};{v}`, false),
		"Russian":           m.files("Прошлые данные - {T}.csv", `"Дата","Цена","Откр.","Макс.","Мин.","Объём","Изм. %"`, `"{02.01.2006}","{E}","1,5","1,6","1,4","-","0,37%"`, true),
		"Chinese":           m.files("{T}.csv", "日期,收盘价,最高价,最低价,开盘价,前收盘,涨跌额", "{D},{P},{h},{l},{o},{p},None", true),
		"Japanese":          m.files("{T}.csv", "日付,始値,高値,安値,終値,出来高,調整後終値", "{2006/1/2},{o},{h},{l},{p},{v},{P}", true),
		"Korean":            m.files("{T}.csv", "날짜,종가,시가,고가,저가,거래량", "{2006년 01월 02일},{P},{o},{h},{l},1.2K", true),
		"dollar signs":      m.files("HistoricalData_{T}.csv", "Date,Close/Last,Volume,Open,High,Low", "{01/02/2006},${P},{v},${o},${h},${l}", true),
		"timestamps":        m.files("daily_adjusted_{T}.csv", "timestamp,open,high,low,close,adjusted_close,volume,dividend_amount,split_coefficient", "{D},{o},{h},{l},{p},{P},{v},0.0000,1.0", true),
		"numbered fields":   m.files("{T}.csv", "date,1. open,2. high,3. low,4. close,5. volume", "{D},{o},{h},{l},{P},{v}", true),
		"Unix times":        m.files("{T}.csv", "time,open,high,low,close", "{X},{o},{h},{l},{P}", false),
		"named fields":      m.files("{N}.csv", `"Index" "{T}.Open" "{T}.Close" "{T}.Adjusted"`, "{D} {o} {p} {P}", false),
		"statistics above":  m.files("{T}.csv", "Price History\n\nStatistic,Level,Change\nHigh,71.5,0.2\nLow,51.5,0.1\n\nExchange Date,Close,Net,%Chg,Open", "{02-Jan-2006},{P},0.5,+0.3%,{o}", true),
		"a row of units":    m.files("{T}.csv", "Date,Open,Close,Volume\n,USD,USD,shares", "{D},{o},{P},{v}", false),
		"dividends beside":  append(m.files("{T}.csv", "Date,Close", "{D},{P}", false), m.files("{T}_div.csv", "Date,Dividends", "{D},0.25", false)...),
		"phrases":           m.files("{T}.csv", "Fecha,Precio de apertura,Precio de cierre,Cierre ajus.**", "{D},{o},{p},{P}", false),
		"one named column":  m.files("{N}.csv", "observation_date,{T}", "{D},{P}", false),
		"one column":        m.files("{T}.csv", "Dátum,Árfolyam", "{D},{P}", false),
		"no header":         m.files("{T}.txt", "", "{D}\t{P}", false),
	}
}

func TestDownloadsWithAFileEach(t *testing.T) {
	m := newMarket(2, 60)
	for name, files := range m.folderDownloads() {
		t.Run(name, func(t *testing.T) {
			for _, path := range []string{inFolder(t, files...), save(t, "market.tgz", gzipped(tarred(files...)))} {
				p, report := mustRead(t, path, buyIn)
				sameMarket(t, m, p, m.moments(), "{T}")
				if names, err := List(path); !slices.Equal(names, []string{path}) || p.Name != "market" {
					t.Errorf("%s is listed as %q, %v", p.Name, names, err)
				}
				t.Log(report)
			}
		})
	}
}

// Whatever its length, a download gives the right problem. Only a few rows may leave it in doubt.
func TestNoDownloadIsMisread(t *testing.T) {
	for _, days := range []int{6, 9} {
		m := newMarket(uint64(days), days)
		read, tried := 0, 0
		for _, all := range []map[string]savedFile{m.wideDownloads(), m.longDownloads()} {
			for name, d := range all {
				d.opts.MinWeight = Is(0)
				tried++
				if p, _, err := Read(save(t, "a.csv", d.text), d.opts); err == nil {
					read++
					t.Run(fmt.Sprint(name, "/", days), func(t *testing.T) { sameMarket(t, m, p, m.moments(), cmp.Or(d.names, "{T}")) })
				}
			}
		}
		if 20*read < 19*tried {
			t.Errorf("only %d of %d downloads of %d days are read", read, tried, days)
		}
	}
}
