// Measures a statement as it is set, under any template, and stops where a part would leave its margins.
// `part` is the number of the statement's block, by which the error gets its line.

#let refuse(part, why, text) = context assert(false, message: "olympack-layout " + str(part) + " " + why + " " + text)

// A displayed formula may shrink to this share of its size.
#let least-scale = 0.75
#let slack = 0.1pt
#let mark = "↪"

// Each piece is a pair of its text and its content, and cannot be broken.
#let fits(part, pieces) = place(layout(room => {
  for (text, piece) in pieces {
    let size = measure(piece)
    if size.width > room.width + slack { return refuse(part, "wide", text) }
    if size.height > page.height.to-absolute() * 0.8 { return refuse(part, "high", text) }
  }
}))

#let bottom-margin() = {
  let margin = page.margin
  if type(margin) == dictionary { margin = margin.at("bottom", default: margin.at("y", default: margin.at("rest", default: auto))) }
  if margin == auto { return calc.min(page.width, page.height) * 2.5 / 21 }
  let margin = margin + 0% + 0pt
  margin.length.to-absolute() + margin.ratio * page.height
}

// Stands at the end of a text that a template may have put in a block that does not break.
#let on-page(part) = context {
  if page.height != auto and here().position().y > page.height - bottom-margin() + 1pt { refuse(part, "high", "") }
}

#let displayed(part, text, formula) = block(width: 100%, layout(room => {
  let size = measure(formula)
  let factor = calc.min(1, room.width / calc.max(size.width, 1pt))
  if factor < least-scale { return refuse(part, "wide", text) }
  if size.height * factor > room.height { return refuse(part, "high", text) }
  if factor == 1 { block(width: 100%, formula) } else { scale(factor * 100%, reflow: true, box(width: size.width, formula)) }
}))

// The rows that a line of code needs. A row breaks before a space where it can, and the next one starts with that space.
#let rows-of(line, width) = {
  let (rows, rest) = ((), line.clusters())
  while rest.len() > 0 {
    let start = if rows.len() > 0 { mark } else { "" }
    let is-too-long(count) = measure(start + rest.slice(0, count).join()).width > width + slack
    let count = calc.min(rest.len(), calc.max(1, int(width / measure("0").width) + 1))
    while count > 1 and is-too-long(count) { count -= 1 }
    if count < rest.len() {
      let spaces = range(int(count / 2) + 1, count + 1).filter(at => rest.at(at) == " ")
      count = spaces.at(-1, default: count)
    }
    rows.push(start + rest.slice(0, count).join())
    rest = rest.slice(count)
  }
  rows
}

#let code(part, source) = {
  show raw.line: line => {
    let probe = if line.number == line.count { on-page(part) }
    if line.text.len() <= 4 { return line + probe }
    // A template's style for a block of code is not meant for each of its lines.
    set block(inset: 0pt, outset: 0pt, fill: none, stroke: none)
    box(width: 100%, layout(room => {
      if measure(line.text).width <= room.width + slack { return line.text + probe }
      [#metadata(part)<olympack-broken>]
      rows-of(line.text, room.width).map(box).join(linebreak()) + probe
    }))
  }
  raw(block: true, source)
}

// Explains the mark, after a block in which a line was broken.
#let legend(part, words) = context if query(<olympack-broken>).any(broken => broken.value == part) {
  block(above: 0.6em, text(size: 0.85em, words.split("{0}").join(raw(mark))))
}

// As large as the author allows, in its own proportions, and never larger than its place.
#let sized-picture(bytes, description, width, height) = box(layout(room => {
  let size = measure(image(bytes))
  let widths = (room.width, 0.9 * room.height / size.height * size.width)
  if width != none { widths.push(if type(width) == ratio { width * room.width } else { width }) }
  if height != none { widths.push(height / size.height * size.width) }
  image(bytes, width: calc.min(..widths), alt: description)
}))
