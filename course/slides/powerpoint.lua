-- A filter for pandoc, which it applies when it writes PowerPoint.

local function bracketed(group)
  local inside = group:sub(2, -2)
  return inside:match("^\\?[%w.]+$") and group or "(" .. inside .. ")"
end

-- A formula as ordinary text on one line, with Unicode symbols, subscripts and superscripts.
local function as_text(formula)
  formula.text = formula.text
    :gsub("{,}", "\\text{,}") -- or a space would follow the comma in 1,000
    :gsub("\\[dt]?frac(%b{})(%b{})", function(a, b) return bracketed(a) .. "/" .. bracketed(b) end)
    :gsub("\\binom(%b{})(%b{})", "C(%1, %2)")
    :gsub("\\sqrt(%b{})", function(a) return "\\text{√}" .. bracketed(a) end)
    :gsub("\\sqrt", "\\text{√}")
  local html = pandoc.write(pandoc.Pandoc({ pandoc.Plain(formula) }), "html")
  return pandoc.read(html, "html-native_spans").blocks[1].content
end

-- pandoc would show the TeX of a formula in the notes.
function Div(notes)
  return notes:walk({ Math = as_text })
end

-- pandoc 2 would write invalid XML for a formula in a table.
function Table(cells)
  return cells:walk({ Math = as_text })
end
