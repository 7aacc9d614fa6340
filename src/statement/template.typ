// olympack's template for statements. To change it, keep a copy and name that in [typesetting].
// A template defines `statement`, `limits`, `input-format`, `data-table`, `sample` and `picture`.

#let accent = rgb("#1f3a5f")
#let soft = rgb("#666677")
#let tint = rgb("#f3f5f8")
#let edge = 0.5pt + rgb("#c8ced8")

// The whole document. `task` holds the package's values.
#let statement(task, body) = {
  let label = upper(task.id) + if task.is_editorial { " · " + task.words.editorial }
  set document(title: task.title)
  set text(font: "Libertinus Serif", size: 11pt, lang: task.language, region: task.region, dir: task.direction)
  set par(justify: true, leading: 0.62em, spacing: 1em)
  set list(indent: 0.8em, spacing: 0.75em)
  set enum(indent: 0.8em, spacing: 0.75em)
  set page(
    paper: "a4",
    margin: (x: 2.3cm, top: 2.3cm, bottom: 2.5cm),
    footer: context {
      let (here, last) = (counter(page).get().first(), counter(page).final().first())
      set text(size: 9pt, fill: soft)
      line(length: 100%, stroke: edge)
      v(-0.5em)
      [#task.title#h(1fr)#task.words.page.replace("{0}", str(here)).replace("{1}", str(last))]
    },
  )
  show heading: set block(above: 1.35em, below: 0.75em)
  show heading: set text(size: 11pt)
  show heading.where(level: 1): set text(size: 13.5pt, fill: accent)
  show raw: set text(font: "DejaVu Sans Mono", size: 9pt, dir: ltr)
  show raw.where(block: true): set align(left)
  show raw.where(block: true): set par(justify: false)
  show raw.where(block: true): set block(width: 100%, fill: tint, inset: 7pt)
  show math.equation: set text(dir: ltr)
  show link: set text(fill: accent)

  block(width: 100%, stroke: (bottom: 1.2pt + accent), inset: (bottom: 8pt), below: 0.9em, {
    text(size: 21pt, weight: "bold", fill: accent, task.title)
    h(1fr)
    text(fill: soft, tracking: 0.06em, label)
  })
  body
}

// What is short stays on one page, and what is long runs on to the next.
#let together(body) = layout(room => {
  block(width: 100%, breakable: measure(body, width: room.width).height > room.height / 3, body)
})

// Pairs of a name and a value.
#let limits(rows) = block(below: 1.5em, {
  set text(size: 10pt)
  set par(justify: false)
  rows.map(((name, value)) => box[#text(fill: soft, name) #strong(value)]).join(h(2em))
})

// Pairs of a depth and a line.
#let input-format(lines) = block(width: 100%, fill: tint, inset: 9pt, breakable: lines.len() > 12, {
  set align(left)
  set text(dir: ltr)
  stack(spacing: 0.75em, ..lines.map(((depth, line)) => pad(left: depth * 1.8em, line)))
})

// The first row is the header, which is left out if it is empty.
#let data-table(alignments, rows) = align(center, {
  let has-header = rows.first().any(cell => cell != [])
  set par(justify: false)
  together(table(
    columns: alignments.len(),
    align: alignments.map(side => side + horizon),
    stroke: edge,
    inset: (x: 8pt, y: 5.5pt),
    fill: (_, row) => if row == 0 and has-header { tint },
    ..if has-header { (table.header(..rows.first().map(strong)),) },
    ..rows.slice(1).flatten(),
  ))
})

// The only sample has no title. Each row is a pair of cells. A wide sample has them one above the other.
#let sample(title, headings, rows, is-wide) = block(above: 1.3em, together({
  set par(justify: false)
  show raw.where(block: true): set block(fill: none, inset: 0pt, spacing: 0.5em)
  set table(stroke: edge, inset: (x: 7pt, y: 5pt))
  let headings = headings.map(name => table.cell(fill: tint, text(size: 9.5pt, strong(name))))
  if title != none { block(below: 0.6em, sticky: true, strong(title)) }
  if is-wide {
    set block(spacing: 0pt)
    for (heading, side) in headings.zip(rows.first()) { table(columns: 1fr, table.header(heading), side) }
  } else {
    table(columns: (1fr, 1fr), table.header(..headings), ..rows.flatten())
  }
}))

// At its own size, unless that is wider than its place or higher than a third of a page.
#let picture(bytes, description) = box(layout(place => {
  let size = measure(image(bytes))
  let scale = calc.min(1, place.width / size.width, 7.5cm / size.height)
  image(bytes, width: size.width * scale, alt: description)
}))
