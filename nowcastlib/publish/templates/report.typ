// A pandoc template. document/pdf.py wraps each styled piece in the function of its name.
#let blue = rgb("#00598c")
#let rust = rgb("#b04a00")
#let grey = rgb("#4d4d4d")
#let line-width = 16.4cm
#let article = $if(article)$true$else$false$endif$
#let supplement = $if(supplement)$true$else$false$endif$

#set document(title: [$title$], date: none)
#set page(paper: "a4", margin: (x: (21cm - line-width) / 2, y: 2.3cm), numbering: if supplement { (n, ..) => "S" + str(n) } else { "1" })
#set page(footer: context align(center, text(size: 9pt, counter(page).display())))
#set page(header: context if (article or supplement) and here().page() > 1 {
  text(size: 8.5pt, fill: grey)[#emph[$title$] #h(1fr) $date$]
})
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, lang: "en", region: "GB")
#set par(justify: true, leading: 0.58em, spacing: 0.9em)
#set smartquote(enabled: false)
#set list(indent: 0.8em)
#set enum(indent: 0.8em)
#show link: set text(fill: blue)
#show regex("[^\s/.-]{40,}"): it => it.text.clusters().join(sym.zws)  // a checksum has no space to break at
// Raised and lowered digits get characters of their own, so that a 1 raised after 0.6 is not copied as 0.61.
#let shifted(digits, it) = if it.body.has("text") and it.body.text.contains(regex("^[0-9]+$$")) {
  it.body.text.clusters().map(digit => digits.clusters().at(int(digit))).join()
} else { it }
#show super: shifted.with("⁰¹²³⁴⁵⁶⁷⁸⁹")
#show sub: shifted.with("₀₁₂₃₄₅₆₇₈₉")

#show heading: set block(above: 1.5em, below: 0.8em)
#show heading: set par(justify: false)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 11pt)
#show heading.where(level: 3): set text(size: 10.5pt, style: "italic")
#show outline.entry.where(level: 1): set block(above: 0.9em)
#show outline.entry.where(level: 1): set text(weight: "bold")

#show raw.where(block: true): set par(justify: false)
#show raw.where(block: true): set text(size: 6.7pt)
#show raw.where(block: true): set block(width: 100%, inset: 6pt, fill: luma(246))
#let horizontalrule = align(center, line(length: 40%, stroke: 0.4pt))
#let divider() = horizontalrule
// Pandoc still gives these symbols names that Typst has dropped.
#let sect = sym.inter
#let times = symbol("×", ("circle", "⊗"), ("big", "⨉"))
// Displayed maths, which its number may follow.
#let equation-style(body) = if not body.has("children") { body } else {
  let (maths, ..number) = body.children
  block(width: 100%, grid(columns: (1fr, auto), align: horizon, maths, number.join()))
}

#set figure(numbering: none, gap: 0.6em)
#show figure.where(kind: table): set block(breakable: true)
#show figure.caption: it => block(width: 100%, align(left, text(size: 9.5pt, it.body)))
// A saved figure may have a note at its foot, which the report replaces by a mark.
#let picture(file, alt, width, foot) = context {
  let wanted = if width == 100% { (if article { 0.74 } else { 0.82 }) * line-width } else { width }
  let size = measure(image(file, width: wanted))
  let shrink = calc.min(1, 21cm / size.height)
  let drawn = block(height: size.height * shrink, image(file, alt: alt, width: wanted * shrink))
  box(clip: true, width: wanted * shrink, height: size.height * shrink * (1 - foot), place(top, drawn))
}
#let fitted(heads, scale, body) = {
  set text(size: 8.5pt * scale, number-width: "tabular", hyphenate: false)
  set par(justify: false, leading: 0.45em)
  set table(inset: (x: 3pt * scale, y: 2.7pt), stroke: (_, y) => (top: if y == 0 { 0.7pt } else { 0pt }, bottom: 0.7pt))
  set table.cell(breakable: false)
  set table.hline(stroke: 0.4pt)
  show table.cell: it => if it.y < heads { strong(it) } else { it }
  show regex("(^|[ (])-\d"): it => it.text.replace("-", "−")
  block(above: 0.7em, below: 0.7em, body)
}

#let long-exhibit-style(body) = block(width: 100%, above: 1.5em, below: 1.5em, body)
// What is no taller than `most` stays on one page. In the article a figure floats, as does a table that fills a
// page, so that no page is left short. Floats only sink, which keeps their order, and the next part waits for them.
#let exhibit-style(body, most: 13cm) = context {
  let height = measure(body, width: line-width).height
  if article and height <= most and (height > 13cm or body.children.any(each => each.func() == figure)) {
    place(bottom, float: true, clearance: 1.4em, block(width: 100%, align(left, body)))
  } else {
    long-exhibit-style(block(width: 100%, breakable: height > most, body))
  }
}
#let page-exhibit-style = exhibit-style.with(most: 24cm)
#show heading: it => if article and it.level == 1 { place.flush() + it } else { it }
#let caption-style(body) = block(sticky: true, text(size: 9.5pt, body))
#let note-style(body) = text(size: 8.5pt, fill: grey, body)
#let lead-style(body) = text(size: 12pt, body)
#let output-style(body) = {
  show raw.where(block: true): set block(fill: none, stroke: (left: 1pt + luma(200)))
  body
}
#let warning-style(body) = block(width: 100%, inset: 7pt, fill: rgb("#fff6e0"), stroke: (left: 3pt + rgb("#e69f00")), {
  set par(justify: false)
  body
})
#let claim-style(body) = block(width: 100%, breakable: false, above: 1.1em, below: 1.1em, inset: (left: 8pt, y: 2pt), stroke: (left: 1.5pt + luma(190)), {
  set par(spacing: 0.62em)
  text(size: 10pt, body)
})
#let holds-style(body) = text(fill: blue, weight: "bold", style: "italic", body)
#let fails-style(body) = text(fill: rust, weight: "bold", style: "italic", body)
#let not-replicated-style(body) = text(fill: grey, weight: "bold", style: "italic", body)
#let mixed-style = not-replicated-style
#let cannot-be-tested-style = not-replicated-style
#let references-style(body) = {
  set par(justify: false, hanging-indent: 1.2em)
  set text(size: 9.2pt)
  body
}
#let value-style(body) = text(size: 18pt, weight: "bold", fill: blue, body)
#let tile-style(body) = block(body)
#let csl-entry-style(body) = block(spacing: 0.7em, body)
#let tiles-style(body) = {
  let each = body.children.filter(child => child.func() == block)
  set par(justify: false)
  set grid.cell(breakable: false)
  grid(columns: (1fr,) * calc.min(each.len(), 4), gutter: 6pt, inset: 8pt, fill: rgb("#edf5fa"), ..each)
}

#align(center, {
  set par(justify: false)
  v(if article { 1em } else { 0em })
  text(size: 19pt, weight: "bold", hyphenate: false)[$title$]
$if(subtitle)$
  parbreak()
  text(size: 11pt, hyphenate: false)[$subtitle$]
$endif$
$if(date)$
  parbreak()
  [$date$]
$endif$
  v(0.5em)
})
$if(abstract)$

#pad(x: 1cm, y: 0.4em, block(stroke: (y: 0.5pt), inset: (y: 0.9em), text(size: 9.6pt)[*Abstract.* $abstract$]))
$endif$

$notices$

#if supplement { text(size: 9.8pt, outline(title: none, depth: 2, indent: 1.1em)); pagebreak() }

$body$
