// Lays out what pdf.py sends. The fonts named here ship with typst.
#let report = json(bytes(sys.inputs.report))
#let (ink, muted, rule) = (rgb("#18212e"), rgb("#596577"), rgb("#d6dbe3"))
#let (accent, danger, danger-soft) = (rgb("#1f3a5f"), rgb("#b3261e"), rgb("#fcebe9"))
#let state = if report.approved { rgb("#1a6b3c") } else { danger }

#let short(words, most) = {
  let letters = words.clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { words }
}
// A word that is wider than its column may break anywhere.
#let breakable(words, most) = {
  if words.len() <= most { return words }
  show regex("\S{" + str(most) + ",}"): it => {
    it.text.clusters().chunks(4).map(letters => box(letters.join())).join()
  }
  words
}
#let warning(body) = block(
  width: 100%, inset: 8pt, fill: danger-soft, stroke: (left: 2pt + danger), body,
)

#set document(title: report.title + ": study report")
#set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, lang: "en", region: "gb")
#set par(leading: 0.55em, spacing: 0.9em)
#set page(paper: "a4", margin: (x: 20mm, top: 24mm, bottom: 20mm))
#set heading(numbering: "1.1")
#show heading: set text(fill: accent)
#show heading.where(level: 1): set text(size: 15pt)
#show heading.where(level: 1): set block(above: 1.7em, below: 0.8em)
#show heading.where(level: 2): set text(size: 11.5pt)
#show heading.where(level: 2): set block(above: 1.5em, below: 0.8em)

#v(22mm)
#text(size: 14pt, fill: muted)[Study report]
#block(above: 4mm, text(size: 26pt, weight: "bold", fill: accent, breakable(report.title, 30)))
#line(length: 100%, stroke: 1pt + accent)
#text(size: 12pt, breakable(report.description, 70))
#v(6mm)
#block(inset: 9pt, stroke: 1.2pt + state, text(
  size: 14pt, weight: "bold", fill: state, breakable(report.status, 50),
))
#v(4mm)
#table(
  columns: (38mm, 1fr), inset: (x: 0pt, y: 5pt), stroke: (bottom: 0.4pt + rule, rest: none),
  ..report.facts.map(((name, value)) => (text(fill: muted, name), breakable(value, 60))).flatten(),
)
#if report.warnings.len() > 0 {
  v(4mm)
  warning[*Read before relying on the figures* #list(..report.warnings.map(w => breakable(w, 70)))]
}

#set page(
  header: text(size: 8.5pt, fill: muted, grid(
    columns: (1fr, auto), column-gutter: 1em, inset: (bottom: 4pt), stroke: (bottom: 0.4pt + rule),
    short(report.title, 50), text(weight: "bold", fill: state, short(report.status, 110)),
  )),
  footer: context text(size: 8.5pt, fill: muted)[
    Guideword study report #h(1fr) Page #counter(page).display("1 of 1", both: true)
  ],
)
#show outline.entry.where(level: 1): set block(above: 0.9em)
#outline(title: "Contents")
#pagebreak()

#let draw-table(part, room) = {
  let whole = part.columns.map(column => column.width).sum()
  let cell(words, column, row) = {
    let most = calc.max(6, int((room * column.width / whole - 10pt) / 4.7pt))
    let body = breakable(words, most)
    table.cell(
      fill: if row.alarming { danger-soft },
      stroke: (top: 0.4pt + rule),
      breakable: words.len() > 400,
      if column.style == "code" { text(font: "DejaVu Sans Mono", size: 7.5pt, body) } else { body },
    )
  }
  set text(size: 9pt)
  set par(leading: 0.45em)
  block(stroke: (bottom: 0.6pt + accent), table(
    columns: part.columns.map(column => column.width * 1fr),
    align: part.columns.map(column => if column.style in ("text", "code") { left } else { right }),
    inset: (x: 5pt, y: 4pt),
    stroke: none,
    table.header(..part.columns.map(column => table.cell(
      fill: accent, text(fill: white, weight: "bold", column.heading),
    ))),
    ..part.rows.map(row => {
      if row.group != none {
        (table.header(level: 2, table.cell(
          colspan: part.columns.len(), align: left, fill: rgb("#eef1f5"),
          strong(breakable(short(row.group, 300), 80)),
        )),)
      }
      row.cells.zip(part.columns).map(((words, column)) => cell(words, column, row))
    }).flatten(),
  ))
}

#let draw(part, room) = if part.kind == "heading" {
  heading(level: 2, breakable(part.text, 60))
} else if part.kind == "paragraph" {
  let body = breakable(part.text, 70)
  if part.warning { warning(body) } else { par(body) }
} else if part.kind == "table" {
  draw-table(part, room)
}

#let draw-section(section, room) = {
  heading(section.title)
  for (i, part) in section.parts.enumerate() {
    let next = section.parts.at(i + 1, default: none)
    if part.kind == "picture" {
      page(flipped: true, margin: (x: 15mm, top: 20mm, bottom: 16mm), {
        block(height: 6mm, below: 2mm, grid(
          columns: (1fr, auto),
          if part.heading != "" { heading(level: 2, short(part.heading, 70)) },
          text(fill: muted, short(part.title, 70)),
        ))
        image(bytes(part.svg), format: "svg", width: 100%, height: 161mm, alt: part.title)
      })
    } else if part.kind == "paragraph" and next != none and next.kind == "table" {
      block(sticky: true, draw(part, room))
    } else { draw(part, room) }
  }
}

#for section in report.sections {
  if section.landscape {
    page(flipped: true, margin: (x: 15mm, top: 20mm, bottom: 16mm), draw-section(section, 267mm))
  } else { draw-section(section, 170mm) }
}
