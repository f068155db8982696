package dates

import (
	"testing"
	"time"
)

func TestRead(t *testing.T) {
	for s, want := range map[string]string{
		"2018-04-11": "2018-04-11", "11/04/2018": "2018-04-11", "11.4.98": "1998-04-11", "1.1.55": "1955-01-01",
		"Wed, April 11th, 2018": "2018-04-11", "11-Apr-18": "2018-04-11", "11 décembre 2018": "2018-12-11",
		"2018年4月11日": "2018-04-11", "20180411": "2018-04-11", "43201": "2018-04-11", "1523404800000": "2018-04-11",
		"Apr-18": "2018-04-30", "04/2018": "2018-04-30", "2018M04": "2018-04-30", "201804": "2018-04-30",
		"2018Q2": "2018-06-30", "Q2 2018": "2018-06-30", "2018": "2018-12-31", "2018-04-11 23:30-04:00": "2018-04-11",
		"2018-02-30": "", "2018-13": "", "2018.04": "", "1.234.567": "", "MARKET": "", "12:30": "", "-1.5e-10": "",
		"2018Q5": "",
	} {
		got := ""
		if span, ok := Read(s, "dmy"); ok {
			got = span.Last().Format(time.DateOnly)
		}
		if got != want {
			t.Errorf("%q ends on %q, want %q", s, got, want)
		}
	}
}

func TestTimesOfDay(t *testing.T) {
	for s, want := range map[string]string{
		"2018-04-11T09:30:00Z": "09:30:00", "2018-04-11 09:30:00-04:00": "13:30:00", "2018-04-11 09:30+05:30": "04:00:00",
		"11/4/2018 12:05 AM": "00:05:00", "11/4/2018 1:05:07 pm": "13:05:07", "20180411 16:00": "16:00:00",
	} {
		if span, ok := Read(s, "dmy"); !ok || span.From.Add(-span.Zone).Format(time.TimeOnly) != want {
			t.Errorf("%q is %v, want %s UTC", s, span, want)
		}
	}
}

func TestOrders(t *testing.T) {
	for order, want := range map[string]string{"dmy": "2003-02-01", "mdy": "2003-01-02", "ymd": "2001-02-03"} {
		if span, _ := Read("01/02/03", order); span.From.Format(time.DateOnly) != want || span.Fixed {
			t.Errorf("%s gives %v, want %s", order, span, want)
		}
	}
	if _, ok := Read("13/01/2018", "mdy"); ok || Is("20180411") || !IsCompact("20180411") || IsCompact("20181311") {
		t.Error("a date that cannot be is read, or a number is taken for a written date")
	}
}
