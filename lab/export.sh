#!/bin/sh
# Exports a notebook with its saved outputs, as HTML or as PDF. It needs nbconvert, and for
# PDF also Chromium or Chrome; set CHROME if that has another name. With pandoc, the
# formulas need no network.
set -eu
case "$#:${2:-}" in
2:*.html | 2:*.pdf) ;;
*)
	echo "usage: sh lab/export.sh NOTEBOOK.ipynb OUT.html|OUT.pdf" >&2
	exit 2
	;;
esac
# start.sh may have installed Jupyter.
PATH=${PERSPECTIVE_TOOLS:-${XDG_DATA_HOME:-$HOME/.local/share}/perspective}/jupyter-bin:$PATH
if ! command -v jupyter >/dev/null; then
	echo "export.sh: Jupyter is not on the PATH. Run: sh lab/start.sh --install" >&2
	exit 1
fi
folder=$(cd "$(dirname "$2")" && pwd)
work=$(mktemp -d "$folder/.export.XXXXXX")
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM

# GoNB saves an empty pygments_lexer, which nbconvert takes for Python.
copy=$work/$(basename "$1")
sed 's/"pygments_lexer": *""/"pygments_lexer": "go"/' "$1" >"$copy"
jupyter nbconvert --config "$(dirname "$0")/export_config.py" --to html --log-level WARN --stdout "$copy" >"$work/page.html"

# The page loads MathJax only if a formula is left for it.
unused='s|<script src="[^"]*/mathjax/[^"]*"> *</script>||'
! grep -q 'class="for-mathjax"' "$work/page.html" || unused=
sed "$unused" "$work/page.html" >"$work/out.html"

if [ "${2##*.}" = pdf ]; then
	# LaTeX has no use for outputs in HTML, so a browser prints them. Charts stay images,
	# which scale with the page, and links to other files go.
	style='@page{size:A4;margin:14mm 10mm}html{zoom:.66}pre{white-space:pre-wrap}h2,h3{break-after:avoid}.jp-OutputArea-child{break-inside:auto}'
	sed -e 's/ data-chart="/ data-still="/g; s/ data-frames="/ data-still="/g; s/<a href="[^"#:][^":]*"/<a/g' \
		-e 's|</head>|<style>'"$style"'</style>&|' "$work/out.html" >"$work/print.html"
	chrome=${CHROME:-$(command -v chromium || command -v chromium-browser || command -v google-chrome || echo chromium)}
	[ "$(id -u)" != 0 ] || sandbox=--no-sandbox # Chromium has none for root.
	"$chrome" --headless ${sandbox:-} --user-data-dir="$work/profile" --disable-background-networking --window-size=1100,800 \
		--virtual-time-budget=60000 --no-pdf-header-footer --print-to-pdf="$work/out.pdf" "$work/print.html" >"$work/log" 2>&1 || true
	if [ ! -s "$work/out.pdf" ]; then
		echo "$chrome printed nothing:" >&2
		tail -n 5 "$work/log" >&2
		exit 1
	fi
fi
mv "$work/out.${2##*.}" "$2"
