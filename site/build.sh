#!/bin/sh
# Builds the site in _site, from the README, the docs and the saved notebooks. It runs no
# notebook. It uses the Quarto on the PATH, or else installs one from conda-forge.
set -eu
version=1.9
CDPATH='' cd "$(dirname "$0")/.."

if ! command -v quarto >/dev/null; then
	conda=$(command -v micromamba || command -v mamba || command -v conda) || {
		echo "build.sh: install Quarto from https://quarto.org, or micromamba, and run this again." >&2
		exit 1
	}
	environment=${PERSPECTIVE_TOOLS:-${XDG_DATA_HOME:-$HOME/.local/share}/perspective}/quarto@$version
	[ -x "$environment/bin/quarto" ] ||
		"$conda" create --yes --quiet --prefix "$environment" --override-channels --channel conda-forge "quarto=$version"
	# Only an activated environment tells Quarto where its parts are.
	quarto() { "$conda" run --prefix "$environment" quarto "$@"; }
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM
mkdir "$work/docs" "$work/notebooks"
cp site/_quarto.yml site/pages.lua site/style.css "$work"
cp -R docs/images "$work/docs"
cp notebooks/*.ipynb "$work/notebooks"
# The first heading becomes the title. Quarto draws a diagram only in a .qmd file, under a fence of its own.
for page in ./*.md docs/*.md; do
	awk 'NR == 1 { sub(/^# /, ""); $0 = "---\ntitle: " $0 "\n---" } /^```mermaid$/ { $0 = "```{mermaid}" } 1' \
		"$page" >"$work/${page%.md}.qmd"
done
mv "$work/README.qmd" "$work/index.qmd"

quarto render "$work"
rm -rf _site
mv "$work/_site" _site
# Quarto loads jQuery and RequireJS from the network for Jupyter's widgets, and these pages have none.
for page in _site/notebooks/*.html; do
	sed -E "s#<script src=\"[^\"]*/(jquery|require)\.min\.js\"[^>]*></script>##g; s#define\('jquery'[^<]*##" "$page" >"$work/page"
	cp "$work/page" "$page"
done
echo "The site is in _site. To read it with its search: python3 -m http.server --bind 127.0.0.1 -d _site"
