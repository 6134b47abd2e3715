// The look of the PDF. The report is a series of calls to these functions, and arrives already numbered.

#let measure-width = 6.1in
#let ink = rgb("#17365d")
#let shade = luma(234)
#let heavy = 0.8pt
#let light = 0.4pt

#let running-head = context {
  let started = query(<part-start>).filter(mark => mark.location().page() <= here().page())
  if started.len() > 0 and started.last().location().page() < here().page() {
    let (label, title) = started.last().value
    set text(size: 9pt)
    set par(justify: false)
    grid(columns: (1fr, auto), column-gutter: 2em, align: bottom, emph(title), label)
    v(-0.55em)
    line(length: 100%, stroke: light)
  }
}

#let title-page(title, subtitle, author, institution, degree, supervisor, date, logo) = page(header: none, footer: none, {
  set align(center)
  set par(justify: false, leading: 0.6em, spacing: 0.9em)
  set text(hyphenate: false)
  if logo != none { block(below: 1.4em, logo) }
  if institution != none { text(size: 14pt, institution) }
  v(2fr)
  line(length: 100%, stroke: heavy)
  v(1.2em)
  block(width: 92%, text(size: if title.len() > 140 { 16pt } else { 22pt }, weight: "bold", title))
  if subtitle != none { block(above: 1.6em, text(size: 14pt, subtitle)) }
  v(1.2em)
  line(length: 100%, stroke: heavy)
  v(1fr)
  if author != none { block(text(size: 15pt, author)) }
  v(1fr)
  if degree != none { block(width: 80%, text(size: 12pt, degree)) }
  if supervisor != none { block(above: 1.6em, text(size: 12pt)[Supervisor: #supervisor]) }
  v(2fr)
  if date != none { text(size: 12pt, date) }
})

#let thesis(
  title: none, subtitle: none, author: none, institution: none, degree: none, supervisor: none, date: none,
  logo: none, paper: "a4", spacing: 1.0, body,
) = {
  let (name, width) = if paper == "letter" { ("us-letter", 8.5in) } else { ("a4", 210mm) }
  set document(title: title, author: if author == none { () } else { author }, date: none)
  set page(
    paper: name,
    margin: (x: (width - measure-width) / 2, top: 29mm, bottom: 27mm),
    header: running-head,
    footer: context align(center, text(size: 10pt, counter(page).display())),
    numbering: "i",
  )
  set text(font: ("New Computer Modern", "Libertinus Serif"), size: 11pt, lang: "en", region: "gb")
  set text(costs: (hyphenation: 180%))
  set smartquote(enabled: false)
  let extra = 11pt * (spacing - 1)
  let leading = 0.68em + extra
  set par(justify: true, leading: leading, spacing: leading + 0.62em)
  set list(indent: 0.8em, body-indent: 0.6em, spacing: leading + 0.3em)
  set enum(indent: 0.4em, body-indent: 0.6em, spacing: leading + 0.3em)
  show footnote.entry: set par(leading: 0.55em)
  show math.equation: set text(weight: 400)
  show math.equation.where(block: false): box
  show link: set text(fill: ink)
  show raw: set text(size: 1.02em)
  show raw.where(block: true): pad.with(left: 2em)
  show quote.where(block: true): set text(size: 10pt)
  show heading: set par(justify: false, leading: 0.55em)
  show heading: set text(hyphenate: false)
  show heading.where(level: 1): it => block(above: 0pt, below: 24pt, text(size: 21pt, it.body))
  show heading.where(level: 2): set text(size: 13.5pt)
  show heading.where(level: 2): set block(above: 22pt + extra, below: 12pt + extra)
  show heading.where(level: 3): set text(size: 11.5pt)
  show heading.where(level: 3): set block(above: 17pt + extra, below: 10pt + extra)
  show heading.where(level: 4): set text(size: 11pt, weight: "regular", style: "italic")
  title-page(title, subtitle, author, institution, degree, supervisor, date, logo)
  body
}

#let main-matter(body) = {
  set page(numbering: "1")
  counter(page).update(1)
  body
}

#let raised = super.with(typographic: false, size: 0.7em, baseline: -0.36em)
#let anchor(id) = if id != none [#metadata(none)#id]
#let numbered(number) = if number != "" { (..) => number + h(0.5em) }

// In a chapter, a numbered exhibit floats, so that text fills the page on which it does not fit. It goes
// to the top, or to the foot below the title of its chapter. The number tells a chapter from an appendix, since a state would make
// Typst set the tables once more.
#let in-chapter(number) = number.starts-with(regex("[1-9]"))
#let floating(id, number, body) = if not in-chapter(number) { body } else {
  context {
    let starts = query(selector(<part-start>).before(here()))
    // The page is that of the exhibit itself, which may have pushed its place in the text on to the next.
    let pages = if id == none { () } else { query(id).map(mark => mark.location().page()) }
    let opening = starts.len() > 0 and starts.last().location().page() in pages
    place(if opening { bottom } else { top }, float: true, clearance: 20pt, block(width: 100%, align(top + left, body)))
  }
}

#let part(id, word, number, title) = {
  pagebreak(weak: true)
  let label = if number != "" [#word #number]
  [#metadata((label, title))<part-start>]
  v(14pt)
  if label != none { block(below: 14pt, sticky: true, text(size: 13pt, label)) }
  [#heading(level: 1, numbering: numbered(number), title)#id]
}

#let section(id, level, number, title) = [#heading(level: level, numbering: numbered(number), title)#id]

// A line of the contents (level 1 or 2), or of the list of tables or figures (level 0).
#let entry(id, level, number, title) = {
  let folio = context numbering(locate(id).page-numbering(), ..counter(page).at(id))
  let leader = box(width: 1fr, if level != 1 { pad(left: 0.4em, repeat(gap: 0.45em, justify: false)[.]) })
  show link: set text(fill: black)
  set par(justify: false, leading: 0.55em)
  set text(size: 10pt) if level == 0
  set text(weight: "bold") if level == 1 and number != ""
  block(above: if level == 1 { 1.1em } else { 0.6em }, below: 0pt, breakable: false, sticky: level == 1, link(id, grid(
    columns: (if level == 2 { 1.7em } else { 0em }, if number == "" { 0em } else if level == 1 { 1.7em } else { 2.8em }, 1fr, 2.2em),
    align: (left, left, left, right + bottom),
    [], number, title + leader, folio,
  )))
}

#let abbreviations(..cells) = {
  set par(justify: false, leading: 0.55em)
  grid(columns: (auto, 1fr), column-gutter: 2em, row-gutter: 0.75em, ..cells)
}

#let reference(id, body) = block(spacing: 0.95em, breakable: false, {
  set text(size: 10.5pt)
  anchor(id)
  par(hanging-indent: 1.8em, justify: false, leading: 0.55em, body)
})

#let lead-in(body) = block(sticky: true, par(body))

// A formula that is too wide first moves off centre, and then shrinks.
#let equation(id, number, formula) = block(width: 100%, spacing: 1.15em, breakable: false, {
  anchor(id)
  layout(region => {
    let tag = if number != "" [(#number)]
    let margin = if tag == none { 0pt } else { measure(tag).width + 10pt }
    let width = measure(formula).width
    let room = region.width - margin
    let fitted = if width > room { scale(room / width * 100%, reflow: true, box(width: width, formula)) } else { formula }
    grid(
      columns: (if width + margin <= room { margin } else { 0pt }, 1fr, margin),
      align: (left, center + horizon, right + horizon),
      [], fitted, tag,
    )
  })
})

#let examiner(id, severity, heading, title, evidence, remedy) = block(
  width: 100%, spacing: 1.4em, inset: (left: 10pt, right: 8pt, y: 8pt), fill: luma(247), breakable: false,
  stroke: (left: (serious: 2.5pt + rgb("#8c1d18"), caution: 1.5pt + rgb("#9a6a00"), remark: 1pt + luma(130)).at(severity)),
  {
    set text(size: 9.5pt)
    set par(leading: 0.58em)
    anchor(id)
    block(below: 0.8em, text(size: 9pt, smallcaps(heading)))
    par[#strong[#title.] #evidence #if remedy != none [#emph[Remedy:] #remedy]]
  },
)

#let caption-text(word, number, caption) = {
  set text(size: 10pt)
  set align(left)
  par(leading: 0.55em)[#strong[#word #number.]#h(0.5em)#caption]
}

#let note-text(note) = {
  set text(size: 8.5pt)
  set align(left)
  par(leading: 0.52em, justify: true)[#emph[Note:] #note]
}

#let report-figure(id, number, picture, caption, note) = floating(id, number, block(width: 100%, spacing: 18pt, breakable: false, {
  anchor(id)
  align(center, picture)
  if number != "" { block(above: 0.8em, below: 0pt, caption-text("Figure", number, caption)) }
  if note != none { block(above: 0.7em, note-text(note)) }
}))

// A column is (width, alignment, indent), and a row is (panel heading, shaded, cells). Decimal points line up
// because numbers are set flush right at an indent. A cell (text, indent) has its own; with none it is centred.
// Rows come in bundles that stay on one page: an empty cell in a first column of no width spans each.
#let report-table(
  id, number, caption, note, size: 9.5pt, gap: 1em, breakable: false, columns: (), groups: (), head: (), bundles: (),
) = {
  let n = columns.len()
  let edge = if n > 1 { calc.min(gap / 2, 0.4em) } else { gap / 2 }
  let between = if n > 1 { (gap * n - 2 * edge) / (2 * n - 2) } else { edge }
  let sides = range(n).map(x => (
    left: if x == 0 { edge } else { between }, right: if x == n - 1 { edge } else { between }, y: 0.35em,
  ))
  let indented(x, indent) = sides.at(x) + (left: 0em, right: sides.at(x).right + indent)
  let widths = columns.zip(sides).map(((column, side)) => column.first() + side.left + side.right)
  let insets = columns.enumerate().map(((x, c)) => if c.at(1) == right { indented(x, c.last()) } else { sides.at(x) })
  let strut = table.cell(colspan: n + 1, inset: 0pt, v(0.2em))

  let header = ()
  let continues = breakable and number != "" and id != none
  if continues {
    header.push(table.cell(colspan: n + 1, inset: 0pt, align: left, block(height: 14pt, context {
      if here().page() > locate(id).page() { caption-text("Table", number, [(continued)]) }
    })))
  }
  header += (table.hline(stroke: heavy), strut)
  if groups.len() > 0 { header.push(none) }
  for (group, span) in groups {
    let inset = (x: calc.min(between, 0.5em), top: 0.35em, bottom: 0.1em)
    header.push(table.cell(colspan: span, align: center + bottom, inset: inset, if group != none {
      block(width: 100%, inset: (bottom: 0.45em), stroke: (bottom: light), group)
    }))
  }
  if head.len() > 0 { header.push(none) }
  for (x, label) in head.enumerate() {
    let side = if columns.at(x).at(1) == left { left } else { center }
    header.push(table.cell(align: side + bottom, inset: sides.at(x), label))
  }
  if head.len() > 0 { header += (strut, table.hline(stroke: light), strut) }

  let special(x, cell, fill) = if type(cell) != array {
    table.cell(fill: fill, if x == 0 { strong(cell) } else { cell })
  } else if cell.last() == none {
    table.cell(fill: fill, align: center, inset: sides.at(x), cell.first())
  } else {
    table.cell(fill: fill, inset: indented(x, cell.last()), cell.first())
  }
  let body = for (b, rows) in bundles.filter(rows => rows.len() > 0).enumerate() {
    (table.cell(rowspan: rows.len() + rows.filter(row => row.first() != none).len(), breakable: false, none),)
    for (y, (panel, shaded, cells)) in rows.enumerate() {
      if panel != none {
        let inset = (left: edge, top: if b + y == 0 { 0.35em } else { 0.85em }, bottom: 0.35em)
        (table.cell(colspan: n, align: left, inset: inset, emph(panel)),)
      }
      for (x, cell) in cells.enumerate() {
        (if shaded or type(cell) == array { special(x, cell, if shaded { shade }) } else { cell },)
      }
    }
  }

  set text(size: size)
  let whole = align(center, block(width: widths.sum(), spacing: 18pt, breakable: breakable, {
    block(sticky: true, width: 100%, below: 0pt, {
      anchor(id)
      if number != "" { caption-text("Table", number, caption) }
    })
    v(if continues { -7pt } else { 7pt })
    block(spacing: 0pt, {
      set par(justify: false, leading: 0.42em, linebreaks: "simple")
      set text(hyphenate: false)
      table(
        columns: (0pt, ..widths), align: (left, ..columns.map(column => column.at(1))), stroke: none,
        inset: (0pt, ..insets),
        table.header(..header), ..body, table.footer(strut, table.hline(stroke: heavy)),
      )
    })
    if note != none { block(width: 100%, above: 6pt, note-text(note)) }
  }))
  // A table too long for a page cannot float, and must not overtake one that does.
  context {
    let in-appendix = number != "" and not in-chapter(number)
    let long = breakable and (in-appendix or measure(whole, width: measure-width).height > 560pt)
    if long { place.flush() + whole } else { floating(id, number, whole) }
  }
}
