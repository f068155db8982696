#!/bin/sh
# Opens the tour in JupyterLab. It uses the tools that are on the PATH, and installs the
# others into a folder of its own.
#
#   sh lab/start.sh [FLAGS]    the flags go to "jupyter lab", as --no-browser or --port=8890
#   sh lab/start.sh --install  does all but start JupyterLab
set -eu

gonb=github.com/janpfeifer/gonb@v0.11.4
goimports=golang.org/x/tools/cmd/goimports@v0.42.0
gopls=golang.org/x/tools/gopls@v0.21.1
jupyterlab=4.6.4

say() { printf 'start.sh: %s\n' "$*" >&2; }
fail() { say "$@"; exit 1; }
has() { command -v "$1" >/dev/null; }

# go_tool PACKAGE@VERSION puts that program on the PATH. Each version has its own folder.
go_tool() {
	release=${1##*/}
	name=${release%@*}
	has "$name" || PATH=$tools/$release:$PATH
	has "$name" && return
	say "installing $release into $tools"
	GOBIN=$tools/$release go install "$1" ||
		fail "cannot install $name. It needs a network, and Go 1.25 or GOTOOLCHAIN=auto." \
			"Mend that and run this again, or put $name on the PATH."
}

# install_jupyter FOLDER makes an environment there. Only conda-forge has pandoc, for export.sh.
install_jupyter() {
	for conda in micromamba mamba conda; do
		has "$conda" || continue
		rm -rf "$1"
		"$conda" create --yes --quiet --prefix "$1" --override-channels --channel conda-forge \
			"jupyterlab=$jupyterlab" pandoc && return
	done
	rm -rf "$1"
	has python3 && python3 -m venv "$1" && "$1/bin/python" -m pip install --quiet "jupyterlab==$jupyterlab"
}

# json TEXT escapes a text for the inside of a JSON string.
json() { printf '%s\n' "$1" | sed 's/[\\"]/\\&/g'; }

# kernel_spec prints a kernel.json that holds today's PATH, so that the kernel finds its tools
# however Jupyter is started. Jupyter expands $ in it.
kernel_spec() {
	cat <<-EOF
		{
		 "argv": ["$(json "$(command -v gonb)")", "--kernel", "{connection_file}"],
		 "display_name": "Go (gonb)",
		 "language": "go",
		 "interrupt_mode": "message",
		 "env": {"PATH": "$(json "$PATH" | sed 's/\$/$$/g'):\${PATH}"}
		}
	EOF
}

has go || fail "Go is not on the PATH. Install it from https://go.dev/dl, and run this again."
tools=${PERSPECTIVE_TOOLS:-${XDG_DATA_HOME:-$HOME/.local/share}/perspective}
mkdir -p "$tools/kernels/gonb" || fail "cannot write to $tools. Name another folder in PERSPECTIVE_TOOLS."
tools=$(CDPATH='' cd "$tools" && pwd)
CDPATH='' cd "$(dirname "$0")/.."

go_tool "$gonb"
go_tool "$goimports"
go_tool "$gopls"

if ! jupyter lab --version >/dev/null 2>&1; then
	environment=$tools/jupyterlab@$jupyterlab
	if [ ! -f "$environment/complete" ]; then
		say "installing JupyterLab $jupyterlab into $tools"
		install_jupyter "$environment" ||
			fail "cannot install JupyterLab. It needs a network, and either conda or Python 3.10 or later with" \
				"venv (python3-venv on Debian and Ubuntu). Mend that and run this again, or put jupyter on the PATH."
		: >"$environment/complete"
	fi
	ln -sfn "$environment/bin" "$tools/jupyter-bin" # for export.sh
	PATH=$environment/bin:$PATH
fi

say "compiling the library"
go build ./lab || fail "cannot compile the library. It needs Go 1.24 or later and, the first time, a network."

# A Jupyter that is started in another way gets a copy of our kernel, unless the user has one.
spec=$tools/kernels/gonb/kernel.json
copy=$(jupyter --data-dir)/kernels/gonb/kernel.json
kernels=$(jupyter kernelspec list) || fail "Jupyter cannot list its kernels. Mend what it says above."
if cmp -s "$spec" "$copy" || { [ ! -e "$copy" ] && ! echo "$kernels" | grep -q '^ *gonb '; }; then
	{ mkdir -p "${copy%/*}" && kernel_spec >"$copy"; } || say "only this script's Jupyter will have the kernel"
fi
kernel_spec >"$spec"
export JUPYTER_PATH="$tools${JUPYTER_PATH:+:$JUPYTER_PATH}"

# Trust lets the saved charts run their scripts, so it goes to our notebooks alone.
jupyter trust notebooks/[0-9]-*.ipynb notebooks/1[0-9]-*.ipynb notebooks/starter.ipynb >/dev/null ||
	say "not every notebook could be trusted: its charts stay still until you run its cells"

[ "${1:-}" != --install ] || exit 0
case " $* " in
*" --ip"[=\ ]* | *" --ServerApp.ip"[=\ ]*) ;;
*) set -- --ip=127.0.0.1 "$@" ;;
esac
[ "$(id -u)" != 0 ] || set -- --allow-root "$@"
exec jupyter lab --ServerApp.root_dir="$PWD" --LabApp.default_url=/lab/tree/notebooks/1-tour.ipynb "$@"
