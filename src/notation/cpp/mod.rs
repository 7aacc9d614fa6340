//! Writes a declaration as C++, for judges that want a validator of their own.

use std::collections::HashMap;
use std::fmt::Write;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::{start, syntax};

use super::eval::literal_handle;
use super::expr::{Binary, Expr, Operation, Total, Unary};
use super::functions::{PROPERTIES, Property};
use super::index::{AtomId, AxisId, VarId};
use super::model::{Form, FormatPart, Line, Notation, Rule, Steps, ValueKind};

const LARGEST_AUTOMATON: usize = 4 << 20;

/// Any bytes as a C++ string.
pub fn cpp_string(text: &str) -> String {
    let escaped = text.bytes().map(|byte| {
        if (byte.is_ascii_graphic() || byte == b' ') && !b"\"\\?".contains(&byte) {
            (byte as char).to_string()
        } else {
            format!("\\{byte:03o}")
        }
    });
    format!("\"{}\"", escaped.collect::<String>())
}

fn constant(value: i128) -> String {
    i32::try_from(value).map_or_else(
        |_| format!("wide({}LL, {}ULL)", (value >> 64) as i64, value as u64),
        |short| format!("V({short})"),
    )
}

/// The pattern as a table, so that the C++ matches exactly what we do.
fn automaton(index: usize, pattern: &str) -> Option<String> {
    let limits = dense::Config::new()
        .start_kind(StartKind::Anchored)
        .dfa_size_limit(Some(LARGEST_AUTOMATON))
        .determinize_size_limit(Some(LARGEST_AUTOMATON));
    let machine = dense::Builder::new()
        .configure(limits)
        .syntax(syntax::Config::new().utf8(false).unicode(!pattern.is_ascii()))
        .build(pattern)
        .ok()?;
    let classes: Vec<u8> = (0..=u8::MAX).map(|byte| machine.byte_classes().get(byte)).collect();
    let examples: Vec<u8> = (0..=u8::MAX)
        .filter(|&byte| byte == 0 || classes[byte as usize] != classes[byte as usize - 1])
        .collect();
    let mut states =
        vec![machine.start_state(&start::Config::new().anchored(regex_automata::Anchored::Yes)).ok()?];
    let (mut numbers, mut table, mut next) = (HashMap::from([(states[0], 0)]), Vec::new(), 0);
    while let Some(&state) = states.get(next) {
        table.push(usize::from(machine.is_match_state(machine.next_eoi_state(state))));
        for following in examples.iter().map(|&byte| machine.next_state(state, byte)) {
            table.push(*numbers.entry(following).or_insert_with(|| {
                states.push(following);
                states.len() - 1
            }));
        }
        next += 1;
    }
    let [classes, table] =
        [format!("{classes:?}"), format!("{table:?}")].map(|list| list.replace(['[', ']', ' '], ""));
    let tables = format!("static const int classes[] = {{{classes}}}, table[] = {{{table}}};");
    Some(format!(
        "inline V pattern{index}(V id) {{ {tables} return matches(word(id), classes, table, {}); }}\n",
        examples.len() + 1
    ))
}

impl Notation {
    /// Defines `declared::validate(scope)`, which reads standard input and exits with `declared::rejection`
    /// unless it is valid. None if a pattern is too large for a table.
    pub fn to_cpp(&self) -> Option<String> {
        let mut code = [include_str!("runtime.hpp"), include_str!("structures.hpp")].concat();
        code.extend(self.steps.as_ref().map(|_| include_str!("state.hpp")));
        code += "\nnamespace declared {\n";
        for (index, pattern) in self.patterns.iter().enumerate() {
            code += &automaton(index, pattern.as_str())?;
        }
        for Property { name, cpp, .. } in PROPERTIES {
            let parameters = "const Pairs &all, V count, bool of_words";
            writeln!(code, "inline V is_{name}({parameters}) {{ (void)count, (void)of_words; {cpp} }}")
                .ok()?;
        }
        for (id, total) in self.totals.iter().enumerate() {
            let Expr::Total { function, axis, arguments, .. } = &total.expr else { continue };
            let (kind, value) = self.total(*function, *axis, arguments);
            let memory = format!(
                "static size_t known = -1; static {kind} value; size_t here = cursor[{}];",
                self.axes[*axis].parent
            );
            writeln!(code, "inline const {kind} &total{id}() {{ {memory} if (known != here) value = {value}, known = here; return value; }}").ok()?;
        }
        let parents: Vec<String> = self.axes.iter().map(|axis| axis.parent.to_string()).collect();
        writeln!(code, "inline void validate(int scope) {{\nfor (int byte; (byte = getchar_unlocked()) != EOF;) text.push_back(static_cast<char>(byte));").ok()?;
        writeln!(code, "base = {}, parent = {{{}}}, cursor.resize(parent.size()), ends.resize(parent.size()), column.resize({});", self.base, parents.join(", "), self.vars.len()).ok()?;
        code.extend(self.has_loose_whitespace.then_some("drop_loose_whitespace();\n"));
        // Quoted words are interned first, and so get the handles that the expressions hold.
        writeln!(code, "first_word = {};", constant(literal_handle(0))).ok()?;
        code.extend(self.words.iter().map(|word| format!("intern({});\n", cpp_string(word))));
        writeln!(code, "{}expect(at == text.size());", self.block(&self.body)).ok()?;
        for (id, axis) in self.axes.iter().enumerate().filter(|(_, axis)| axis.is_virtual) {
            let length = self.value(&axis.length);
            code += &self.everywhere(axis.parent, format!("record({id}, std::max<V>({length}, 0));"));
        }
        for (scope, rules) in self.scopes.iter().enumerate() {
            writeln!(code, "if (scope {} {scope}) {{", if scope == 0 { ">=" } else { "==" }).ok()?;
            for rule in rules {
                writeln!(code, "rule = {};", cpp_string(&rule.text)).ok()?;
                let atoms = rule.atoms.iter().map(|&atom| &self.atoms[atom]);
                code.extend(atoms.filter(|atom| atom.moment.is_none()).map(|atom| {
                    self.everywhere(atom.axis, format!("expect({} != 0);", self.value(&atom.expr)))
                }));
            }
            code += "}\n";
        }
        code.extend(self.steps.as_ref().map(|steps| self.replay(steps)));
        Some(code + "}\n}  // namespace declared\n")
    }

    /// Goes through the steps of each case, once the whole input has been read.
    fn replay(&self, steps: &Steps) -> String {
        let check = |atom: AtomId| {
            let of_scope = |(scope, rules): (usize, &Vec<Rule>)| {
                let text = cpp_string(&rules.iter().find(|rule| rule.atoms.contains(&atom))?.text);
                let (test, value) =
                    (if scope == 0 { ">=" } else { "==" }, self.value(&self.atoms[atom].expr));
                Some(format!("if (scope {test} {scope}) rule = {text}, expect({value} != 0);\n"))
            };
            self.scopes.iter().enumerate().filter_map(of_scope).collect::<String>()
        };
        let (all, checks) = ((0..self.atoms.len()).collect(), |atoms: Vec<AtomId>| {
            String::from_iter(atoms.into_iter().map(check))
        });
        let chosen = steps.choice.map_or(constant(0), |choice| self.value(&Expr::Var(choice)));
        let of_kind =
            |kind| format!("if ({chosen} == {kind}) {{\n{}}}\n", checks(self.step_atoms(&all, kind)));
        let lines: String = (0..steps.kinds.len()).map(of_kind).collect();
        let of_case =
            format!("\n{}each({}, [&] {{\n{lines}}});\n", checks(self.starting_atoms(&all)), steps.axis);
        let states = self.states.iter().enumerate().map(|(id, state)| {
            format!(
                "states.emplace_back(State::{}, {});\n",
                state.kind.name(),
                self.uses(id, Operation::Linked)
            )
        });
        states.chain([self.everywhere(self.axes[steps.axis].parent, of_case)]).collect()
    }

    fn everywhere(&self, axis: AxisId, statement: String) -> String {
        let axes = self.path(axis).into_iter();
        axes.rfold(statement, |inner, axis| format!("each({axis}, [&] {{ {inner} }});")) + "\n"
    }

    fn repeat(&self, axis: AxisId, body: &str) -> String {
        format!("record({axis}, {});\neach({axis}, [&] {{\n{body}}});\n", self.value(&self.axes[axis].length))
    }

    fn block(&self, body: &[FormatPart]) -> String {
        let statement = |statement: &FormatPart| match statement {
            FormatPart::Line(line) => self.line(line),
            FormatPart::Repeat { axis, body } => self.repeat(*axis, &self.block(body)),
            FormatPart::Choose { choice, alternatives } => {
                let branch = |(index, line)| {
                    let (opening, rest) = (cpp_string(&self.opening(line).join(" ")), self.line(line));
                    let axis = self.vars[*choice].axis;
                    format!("if (starts({opening})) {{\nset({choice}, {axis}, {index});\n{rest}}} else ")
                };
                alternatives.iter().enumerate().map(branch).collect::<String>() + "reject();\n"
            }
        };
        body.iter().map(statement).collect()
    }

    fn line(&self, line: &Line) -> String {
        let read = |var: VarId| {
            let reader = match self.vars[var].kind {
                ValueKind::Number(decimals) => format!("number({decimals})"),
                ValueKind::Char | ValueKind::Choice => "letter()".to_owned(),
                _ if self.vars[var].has_free_spaces => "read_line()".to_owned(),
                kind => format!("read_word({})", kind == ValueKind::Text),
            };
            format!("set({var}, {}, {reader});\n", self.vars[var].axis)
        };
        let items = self.items[line.clone()].iter().map(|item| match &item.form {
            Form::Literal(word) => format!("separate(), literal({});\n", cpp_string(word)),
            Form::Row(vars) if self.is_joined(vars) => self.repeat(
                item.axis,
                &format!("if (position({}) == 0) separate();\n{}", item.axis, read(vars[0])),
            ),
            Form::Row(vars) => self.repeat(
                item.axis,
                &vars.iter().map(|&var| format!("separate(), {}", read(var))).collect::<String>(),
            ),
            Form::Value(var) => format!("separate(), {}", read(*var)),
        });
        items.collect::<String>() + "end_line();\n"
    }

    /// A row that only some alternatives have is absent from the others, not empty.
    fn is_present(&self, axis: AxisId) -> String {
        let own = self.vars.iter().filter(|var| var.axis == axis && self.axes[axis].within.is_some());
        let mut presences = own.filter_map(|var| var.presence);
        presences.next().map_or("true".to_owned(), |first| {
            let bits = presences.fold(first.alternatives, |bits, other| bits | other.alternatives);
            format!("(({bits}ULL >> get({}, {}) & 1) != 0)", first.choice, self.vars[first.choice].axis)
        })
    }

    /// One of the operands `all`. Where another may be absent, its failure is put off until that is known.
    fn operand(&self, own: &Expr, all: &[&Expr]) -> String {
        let may_be_absent = |part: &Expr| match part {
            Expr::Var(var) => self.vars[*var].presence.is_some(),
            Expr::Total { function: fold, .. } | Expr::For { fold, .. } => {
                matches!(fold, Total::Min | Total::Max)
            }
            _ => false,
        };
        let mut others = all.iter().filter(|other| !std::ptr::eq(**other, own));
        match !matches!(own, Expr::Const(_) | Expr::Var(_)) && others.any(|other| other.any(&may_be_absent)) {
            true => format!("attempt([&]() -> V {{ return {}; }})", self.value(own)),
            false => self.value(own),
        }
    }

    fn operands(&self, all: [&Expr; 2]) -> [String; 2] {
        all.map(|own| self.operand(own, &all))
    }

    fn value(&self, expr: &Expr) -> String {
        let computed = |body: String| format!("[&]() -> V {{ {body} }}()");
        match expr {
            Expr::Const(value) => constant(*value),
            Expr::Var(var) => format!("get({var}, {})", self.vars[*var].axis),
            Expr::Loop(depth) => format!("counter[{depth}]"),
            Expr::Position(axis) => format!("(position({axis}) + base)"),
            Expr::Unary(operator, inner) => {
                let result = match operator {
                    Unary::Negate => "-a".to_owned(),
                    Unary::Not => "!a".to_owned(),
                    Unary::Abs => "(a < 0 ? -a : a)".to_owned(),
                    Unary::Prime => "is_prime(a)".to_owned(),
                    Unary::Balanced => "balanced(word(a))".to_owned(),
                    Unary::Count(letters) => {
                        format!("count_letters(word(a), {})", cpp_string(&letters.text()))
                    }
                    Unary::Length => "V(word(a).size())".to_owned(),
                    Unary::Matches(pattern) => format!("pattern{pattern}(a)"),
                    Unary::In(values) => {
                        let tests = values.iter().map(|&value| format!(" || a == {}", constant(value)));
                        format!("(false{})", tests.collect::<String>())
                    }
                };
                computed(format!("V a = {}; return a == ABSENT ? a : V({result});", self.value(inner)))
            }
            Expr::Binary(operator @ (Binary::And | Binary::Or), left, right) => {
                let (deciding, [left, right]) =
                    (u8::from(*operator == Binary::Or), self.operands([left, right]));
                computed(format!(
                    "V a = {left}; if (a == {deciding}) return a; V b = {right}; return (a == ABSENT && b == {deciding}) || !any_absent(a, b) ? b : ABSENT;"
                ))
            }
            Expr::Binary(operator, left, right) => {
                let result = match operator {
                    Binary::Compare(test) => format!("a {} b", test.symbol()),
                    Binary::CompareWords(test) => format!("word(a) {} word(b)", test.symbol()),
                    _ => format!("{}(a, b)", function_of(*operator)),
                };
                let [left, right] = self.operands([left, right]);
                computed(format!(
                    "V a = {left}; if (a == ABSENT) return a; V b = {right}; return any_absent(a, b) ? ABSENT : V({result});"
                ))
            }
            Expr::At { inner, indices } => {
                let (mut values, mut element) = (String::new(), self.value(inner));
                let all = Vec::from_iter(indices.iter().map(|(_, index)| index));
                for (place, index) in all.iter().enumerate() {
                    values += &format!("V index{place} = {}; ", self.operand(index, &all));
                }
                let names = Vec::from_iter((0..all.len()).map(|place| format!("index{place}"))).join(", ");
                for (place, (axis, _)) in indices.iter().enumerate().rev() {
                    let is_present = self.is_present(*axis);
                    element =
                        format!("element({axis}, index{place}, {is_present}, [&] {{ return {element}; }})");
                }
                computed(format!("{values}return any_absent({names}) ? ABSENT : {element};"))
            }
            Expr::Along { inner, axis, from } => format!(
                "visit({axis}, first({axis}) + static_cast<size_t>(position({from})), [&] {{ return {}; }})",
                self.value(inner)
            ),
            Expr::Total { id, function, axis, arguments } => {
                let whole =
                    id.map_or_else(|| self.total(*function, *axis, arguments).1, |id| format!("total{id}()"));
                let value = match function {
                    Total::Frequency { .. } => format!("look_up({whole}, {})", self.value(&arguments[0])),
                    Total::Degree(vertices) => format!("look_up({whole}, position({vertices}) + base)"),
                    Total::Contains { .. } => {
                        format!("std::min<V>(look_up({whole}, {}), 1)", self.value(&arguments[1]))
                    }
                    _ => whole,
                };
                format!("({} ? V({value}) : ABSENT)", self.is_present(*axis))
            }
            Expr::State { state, operation, arguments } => {
                let (method, all) = (format!("{operation:?}").to_lowercase(), Vec::from_iter(arguments));
                let parts = arguments.iter().map(|part| self.operand(part, &all));
                format!("states[{state}].{method}(State::Member{{{{{}}}}})", Vec::from_iter(parts).join(", "))
            }
            Expr::For { depth, fold, range, body } => {
                let [from, to] = self.operands(range.each_ref());
                let ends = format!(
                    "V from = {from}, to = {to}; if (any_absent(from, to)) return ABSENT; expect(to - from <= 500000000);"
                );
                let turns = format!(
                    "for (V turn = from; turn <= to && !fold.is_decided(); turn++) counter[{depth}] = turn, fold.take({});",
                    self.value(body)
                );
                computed(format!("{ends} Fold fold('{}'); {turns} return fold.value;", symbol_of(*fold)))
            }
        }
    }

    /// Its C++ type, and the expression that computes it.
    fn total(&self, function: Total, axis: AxisId, arguments: &[Expr]) -> (&'static str, String) {
        let is_pair = arguments.len() > 1 && !matches!(function, Total::Contains { .. });
        let [first, second] =
            self.operands([&arguments[0], if is_pair { &arguments[1] } else { &Expr::Const(0) }]);
        let all = format!("collect({axis}, [&] {{ return {first}; }}, [&] {{ return {second}; }})");
        let count = arguments.get(2).map(|count| self.value(count)).unwrap_or_else(|| constant(0));
        let value = match function {
            Total::Frequency { .. } | Total::Contains { .. } => {
                return ("Counts", format!("counts({all}.first)"));
            }
            Total::Degree(_) => return ("Counts", format!("degrees({all}, {count})")),
            Total::Product => format!("product({all}.first)"),
            Total::Different { .. } => format!("V(counts({all}.first).size())"),
            Total::Diameter => format!("diameter({all}, {count})"),
            Total::Region { letters, cells } => {
                let line = match cells {
                    Some(cells) => format!(
                        "each({cells}, [&] {{ if ({first} != ABSENT) grid.back().push_back(static_cast<char>({first})); }});"
                    ),
                    None => format!("if ({first} != ABSENT) grid.back() = word({first});"),
                };
                let grid = format!(
                    "std::vector<std::string> grid; each({axis}, [&] {{ grid.emplace_back(); {line} }});"
                );
                format!("[&] {{ {grid} return region(grid, {}); }}()", cpp_string(&letters.text()))
            }
            Total::Property { property, are_words } => {
                format!("is_{}({all}, {count}, {})", property.name, are_words[0])
            }
            Total::Sum | Total::Min | Total::Max | Total::All | Total::Any => {
                format!(
                    "[&] {{ Fold fold('{}'); each({axis}, [&] {{ if (!fold.is_decided()) fold.take({first}); }}); return fold.value; }}()",
                    symbol_of(function)
                )
            }
        };
        ("V", value)
    }
}

fn function_of(operator: Binary) -> &'static str {
    match operator {
        Binary::Add => "add",
        Binary::Subtract => "subtract",
        Binary::Multiply => "multiply",
        Binary::Divide => "divide",
        Binary::Remainder => "modulo",
        Binary::Power => "power",
        Binary::Min => "std::min",
        Binary::Max => "std::max",
        _ => "divisor",
    }
}

fn symbol_of(fold: Total) -> char {
    match fold {
        Total::Min => '<',
        Total::Max => '>',
        Total::All => '&',
        Total::Any => '|',
        _ => '+',
    }
}
