-- A pandoc reader: each piece of Markdown, ended by a record separator, becomes one Div.

local format = table.concat({
  "markdown", "raw_html", "raw_tex", "raw_attribute", "native_divs", "native_spans", "latex_macros",
  "yaml_metadata_block", "pandoc_title_block", "auto_identifiers", "implicit_header_references",
  "example_lists", "task_lists",
}, "-") .. "+lists_without_preceding_blankline"

function Reader(input)
  local pieces = pandoc.Blocks({})
  for piece in tostring(input):gmatch("([^\30]*)\30") do
    pieces:insert(pandoc.Div(pandoc.read(piece, format).blocks))
  end
  return pandoc.Pandoc(pieces)
end
