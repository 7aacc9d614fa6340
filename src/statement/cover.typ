// olympack's cover for a booklet. To change it, keep a copy in shared/ and name that in [booklet].
// `round` has id, title, subtitle, language, direction, date, logo, headings and tasks, which are rows of text.

#let cover(round) = page(paper: "a4", margin: (x: 2.3cm, y: 4cm), {
  let accent = rgb("#1f3a5f")
  set text(font: "Libertinus Serif", size: 12pt, lang: round.language, dir: round.direction)
  set align(center)
  if round.logo != none { block(below: 1.5cm, image(round.logo, height: 3cm)) }
  block(text(size: 30pt, weight: "bold", fill: accent, round.title))
  for line in (round.subtitle, round.date).filter(line => line != none) { block(text(size: 16pt, line)) }
  v(2cm)
  table(
    columns: round.headings.len(),
    align: (column, _) => if column < 2 { start + horizon } else { center + horizon },
    stroke: (_, row) => (bottom: if row == 0 { 1.2pt + accent } else { 0.5pt + rgb("#c8ced8") }),
    inset: (x: 10pt, y: 9pt),
    table.header(..round.headings.map(strong)),
    ..round.tasks.map(((id, ..rest)) => (raw(id), ..rest)).flatten(),
  )
})
