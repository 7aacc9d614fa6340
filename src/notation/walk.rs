//! The order in which an input's parts come, for whatever reads, draws or writes one.

use super::index::{AxisId, VarId};
use super::model::{Form, FormatPart, Line, Notation, Steps};

/// What to do at each part. An `item` is an index into the format's items.
pub trait Visitor: Sized {
    type Stop;

    /// Calls `element` at each element of `axis` in turn.
    fn each(&mut self, axis: AxisId, element: impl FnMut(&mut Self) -> Visited<Self>) -> Visited<Self>;
    /// The index of the alternative that the current line is.
    fn choose(&mut self, choice: VarId, alternatives: &[Line]) -> Result<usize, Self::Stop>;
    fn space_before(&mut self, item: usize) -> Visited<Self>;
    fn literal(&mut self, item: usize, word: &str) -> Visited<Self>;
    fn value(&mut self, item: usize, var: VarId) -> Visited<Self>;
    fn end_line(&mut self) -> Visited<Self>;

    /// Before the statements of the file, or of one repetition.
    fn begin_block(&mut self, _body: &[FormatPart]) -> Visited<Self> {
        Ok(())
    }

    /// Before the repetition whose lines use the states.
    fn begin_steps(&mut self) -> Visited<Self> {
        Ok(())
    }

    /// Before such a line, where it has only one kind and so `choose` is not called.
    fn begin_only_step(&mut self) -> Visited<Self> {
        Ok(())
    }

    /// After such a line.
    fn end_step(&mut self, _kind: usize) -> Visited<Self> {
        Ok(())
    }

    /// After a literal, a value, or one element of a row.
    fn end_item(&mut self, _item: usize) -> Visited<Self> {
        Ok(())
    }
}

pub type Visited<V> = Result<(), <V as Visitor>::Stop>;

impl Notation {
    pub(super) fn walk<V: Visitor>(&self, visitor: &mut V) -> Visited<V> {
        self.walk_block(&self.body, visitor)
    }

    fn walk_block<V: Visitor>(&self, body: &[FormatPart], visitor: &mut V) -> Visited<V> {
        visitor.begin_block(body)?;
        for statement in body {
            match statement {
                FormatPart::Line(line) => self.walk_line(line, visitor)?,
                FormatPart::Repeat { axis, body } => match &self.steps {
                    Some(steps) if FormatPart::kinds_of(body) == steps.kinds => {
                        self.walk_steps(steps, visitor)?
                    }
                    _ => visitor.each(*axis, |visitor| self.walk_block(body, visitor))?,
                },
                FormatPart::Choose { choice, alternatives } => {
                    let chosen = visitor.choose(*choice, alternatives)?;
                    self.walk_line(&alternatives[chosen], visitor)?;
                }
            }
        }
        Ok(())
    }

    fn walk_steps<V: Visitor>(&self, steps: &Steps, visitor: &mut V) -> Visited<V> {
        visitor.begin_steps()?;
        visitor.each(steps.axis, |visitor| {
            let kind = match steps.choice {
                Some(choice) => visitor.choose(choice, &steps.kinds)?,
                None => visitor.begin_only_step().map(|()| 0)?,
            };
            self.walk_line(&steps.kinds[kind], visitor)?;
            visitor.end_step(kind)
        })
    }

    fn walk_line<V: Visitor>(&self, line: &Line, visitor: &mut V) -> Visited<V> {
        let mut is_started = false;
        for index in line.clone() {
            let item = &self.items[index];
            let mut separate = |visitor: &mut V| {
                if std::mem::replace(&mut is_started, true) { visitor.space_before(index) } else { Ok(()) }
            };
            match &item.form {
                Form::Literal(word) => separate(visitor).and_then(|()| visitor.literal(index, word))?,
                Form::Value(var) => separate(visitor).and_then(|()| visitor.value(index, *var))?,
                Form::Row(vars) => {
                    let (is_joined, mut is_first) = (self.is_joined(vars), true);
                    visitor.each(item.axis, |visitor| {
                        for &var in vars {
                            if std::mem::take(&mut is_first) || !is_joined {
                                separate(visitor)?;
                            }
                            visitor.value(index, var)?;
                        }
                        visitor.end_item(index)
                    })?;
                    continue;
                }
            }
            visitor.end_item(index)?;
        }
        visitor.end_line()
    }
}
