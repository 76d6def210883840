#let report = json(bytes(sys.inputs.content))
#let blue = rgb("#00598c")
#let grey = rgb("#555555")

#set document(title: report.title, date: none)
#set page(paper: "a4", margin: 2cm, numbering: "1")
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en")
#show heading.where(level: 1): set text(fill: blue)
#show heading: set block(above: 1.4em, below: 0.8em)

#let note(body) = text(size: 8.5pt, fill: grey, body)
// A checksum has no spaces to break at.
#let cell(body) = if body.match(regex("^[0-9a-f]{64}$")) == none { body } else {
  text(size: 7pt, raw(body.slice(0, 32) + "\n" + body.slice(32)))
}

#let show-table(b) = block(breakable: b.rows.len() > 32, above: 1.3em, below: 1.3em, {
  block(sticky: true, below: 0.6em, strong(b.title))
  set text(size: 8.5pt, number-width: "tabular")
  table(
    columns: b.header.len(),
    align: b.align.map(side => if side == "right" { right } else { left }),
    stroke: none,
    inset: (x: 4pt, y: 2.8pt),
    fill: (_, y) => if y > 0 and calc.even(y) { luma(246) },
    table.hline(),
    table.header(..b.header.map(strong)),
    table.hline(stroke: 0.5pt),
    ..b.rows.flatten().map(cell),
    table.hline(),
  )
  if b.note != "" { block(above: 0.6em, note(b.note)) }
})

#let show-tiles(b) = grid(
  columns: (1fr,) * b.tiles.len(), gutter: 6pt, inset: 8pt, fill: rgb("#edf5fa"),
  ..b.tiles.map(((label, value, small)) => stack(
    spacing: 7pt, label, text(size: 18pt, weight: "bold", fill: blue, value), note(small),
  )),
)

#let show-claim(c) = block(breakable: false, grid(
  columns: (1.9cm, 1fr),
  text(fill: ("holds": blue, "fails": rgb("#b04a00")).at(c.verdict, default: grey), strong(c.verdict)),
  [#strong(c.claim) #c.evidence],
))

#text(size: 19pt, weight: "bold", report.title)

#for b in report.blocks {
  if b.kind == "part" { heading(level: 1, b.text) }
  else if b.kind == "heading" { heading(level: 2, b.text) }
  else if b.kind == "lead" { par(text(size: 11.5pt, b.text)) }
  else if b.kind == "note" { block(sticky: true, note(b.text)) }
  else if b.kind == "warning" {
    block(width: 100%, inset: 7pt, fill: rgb("#fff6e0"), stroke: (left: 3pt + rgb("#e69f00")), b.text)
  }
  else if b.kind == "tiles" { show-tiles(b) }
  else if b.kind == "table" { show-table(b) }
  else if b.kind == "claims" { b.claims.map(show-claim).join() }
  else if b.kind == "figure" {
    block(breakable: false, above: 1.3em, below: 1.3em, {
      image("figures/" + b.name + ".png", width: 88%, alt: b.title)
      [#strong(b.title) #note(b.note)]
    })
  }
  else { par(b.text) }
}
