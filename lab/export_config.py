"""Settings of nbconvert for export.sh: pandoc sets each formula as MathML, which needs no network."""

import functools
import re
import subprocess
import sys

from nbconvert.filters.markdown_mistune import IPythonRenderer


@functools.cache
def warn(text):
    print(f"export.sh: {text}, so MathJax must set it; without a network it stays raw TeX", file=sys.stderr)


@functools.cache
def mathml(tex, fence):
    """Returns a formula as MathML, or None."""
    tex = re.sub(r"\\tag\{([^{}]*)\}", r"\\qquad\\text{(\1)}", tex)  # pandoc would drop the number.
    source = fence + re.sub(r"\n\s*", "\n", tex.strip()) + fence
    pandoc = ["pandoc", "--from=markdown", "--to=html", "--mathml", "--wrap=none", "--fail-if-warnings"]
    try:
        result = subprocess.run(pandoc, input=source, capture_output=True, encoding="utf-8", check=False)
    except FileNotFoundError:
        return warn("pandoc is not on the PATH to convert a formula")
    if result.returncode != 0 or "<math" not in result.stdout:
        return warn(f"pandoc cannot convert {source}")
    return result.stdout.strip().removeprefix("<p>").removesuffix("</p>")


def convert(method, fence, tex=lambda body: body):
    """Makes a method of nbconvert's renderer try MathML first, and mark what is left for MathJax."""
    original = getattr(IPythonRenderer, method)

    def render(self, *args, **named):
        as_tex = f'<span class="for-mathjax">{original(self, *args, **named)}</span>'
        return mathml(tex(*args, **named), fence) or as_tex

    setattr(IPythonRenderer, method, render)


convert("inline_math", "$")
convert("block_math", "$$")
convert("latex_environment", "$$", lambda name, body: rf"\begin{{{name}}}{body}\end{{{name}}}")
