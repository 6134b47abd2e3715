-- A pandoc reader: each piece of Markdown, ended by a record separator, becomes one Div.

local format = table.concat({
  "markdown", "raw_html", "raw_tex", "raw_attribute", "native_divs", "native_spans", "latex_macros",
  "yaml_metadata_block", "pandoc_title_block", "auto_identifiers", "implicit_header_references",
  "example_lists", "task_lists",
}, "-") .. "+lists_without_preceding_blankline"

-- Each call of pandoc.read spends longer on the format's name than on a caption. So single lines that
-- begin with a word joiner, which can only be paragraphs, are read in one call, unless two run together.
local function read_lines(pieces)
  local lines = pieces:filter(function(piece) return piece:find("^\u{2060} [^\n\r]*$") end)
  local blocks, found = pandoc.read(table.concat(lines, "\n\n"), format).blocks, {}
  if #blocks == #lines and #blocks:filter(function(block) return block.t == "Para" end) == #lines then
    for n, line in ipairs(lines) do found[line] = { blocks[n] } end
  end
  return found
end

function Reader(input)
  local pieces = pandoc.List()
  for piece in tostring(input):gmatch("([^\30]*)\30") do pieces:insert(piece) end
  local lines = read_lines(pieces)
  return pandoc.Pandoc(pieces:map(function(piece)
    return pandoc.Div(lines[piece] or pandoc.read(piece, format).blocks)
  end))
end
