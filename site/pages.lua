-- Fits pages that were written for GitHub and Jupyter to the site.

local source = "https://github.com/perspective/perspective/blob/main/"

-- A link leads to the site's own page if there is one, and otherwise to the file in the repository.
function Link(link)
  if link.target:match("^#") then -- Jupyter keeps the capitals of a heading in its anchor.
    link.target = link.target:lower()
  end
  local path, fragment = link.target:match("^([^#:]+)(#?[^:]*)$")
  if not path then
    return link
  end
  if path:match("%.md$") then
    link.target = path:gsub("README%.md$", "index.md"):gsub("%.md$", ".qmd") .. fragment
  elseif not path:match("%.ipynb$") then
    local page = pandoc.path.make_relative(quarto.doc.input_file, quarto.project.directory)
    link.target = source .. pandoc.path.join({ pandoc.path.directory(page), link.target })
  end
  return link
end

-- A notebook's set-up cell is of no use without a kernel.
function Div(div)
  local first = div.content[1]
  if div.classes:includes("cell") and first and first.t == "CodeBlock" and first.text:match("^// Set%-up") then
    return {}
  end
end

-- MathML would drop the number of an equation.
function Math(math)
  math.text = math.text:gsub("\\tag{([^{}]*)}", "\\qquad\\text{(%1)}")
  return math
end

-- Columns take the width of their contents, and not that of the dashes under their headings.
function Table(table)
  for _, column in ipairs(table.colspecs) do
    column[2] = nil
  end
  return table
end
