//! Rows of a [`Table`](crate::Table), whose values have types.

use graph_detect::layout::Roles;
use graph_detect::lex::field::{Field, Scalar};
use graph_detect::lex::numbers;
use graph_detect::lex::spelling::Presence;
use graph_detect::lex::text::Repairs;
use graph_labels::reading::Key;
use graph_stream::{Update, Weight};

use super::Parser;
use crate::{Error, Value, Values, limits};

impl Parser<'_> {
    /// `columns` are those of [`Roles::columns`], in ascending order.
    pub(super) fn typed(
        &mut self,
        roles: &Roles,
        columns: &[Box<dyn Values>],
    ) -> Result<(), Error> {
        let (numbers, rows) = (roles.sorted_columns(), columns.first().map_or(0, |it| it.count()));
        if columns.len() != numbers.len() || columns.iter().any(|column| column.count() != rows) {
            return Err(Error::malformed("the table's columns differ in length"));
        }
        self.out.report.lines = rows as u64;
        if self.plain_pairs(roles, columns).is_some() {
            return Ok(());
        }
        let values = Vec::from_iter(columns.iter().map(|it| it.to_vec()));
        let column = |number: usize| &values[numbers.partition_point(|&it| it < number)][..];
        let (ends, weights) = (roles.ends.map(column), roles.weight.map(column));
        let (ops, times) = (roles.op_column().map(column), roles.time.map(column));
        let is_plain = roles.qualifiers.is_none() && !roles.spelling.has_numeric_marker();
        let (mut last_op, names) = (None, self.context.plan.columns.as_ref());
        let blame =
            |error, suspects| names.iter().fold(error, |it, names| names.blame(it, suspects));
        for row in 0..rows {
            self.line = row as u64 + 1;
            let op = ops.map_or(Value::Null, |ops| ops[row]);
            let delta = match last_op {
                Some((last, delta)) if last == op => delta,
                _ => {
                    let spelt = Scalar::of(op);
                    let delta = self.op(roles, |_| spelt.field());
                    let is_op = [true, false, false, false, false];
                    last_op.insert((op, delta.map_err(|error| blame(error, is_op))?)).1
                }
            };
            let Some(delta) = delta else { continue };
            let weight = weights.map_or(Some(None), |weights| plain_weight(weights[row]).map(Some));
            let keys =
                [self.plain_key(roles, ends[0][row], 0), self.plain_key(roles, ends[1][row], 1)];
            let has_time = times.is_none_or(|it| self.set_seconds(seconds(it[row])).is_some());
            if let (true, [Some(source), Some(target)], Some(weight)) =
                (is_plain && has_time, keys, weight)
            {
                self.edge([source, target], delta, weight)?;
                continue;
            }
            let spelt = Vec::from_iter(values.iter().map(|column| Scalar::of(column[row])));
            let cell = |number: usize| spelt[numbers.partition_point(|&it| it < number)].field();
            let suspects =
                [false, keys[0].is_none(), keys[1].is_none(), weight.is_none(), !has_time];
            self.record(roles, cell, delta, Repairs::of_values(&self.context.options.content))
                .map_err(|error| blame(error, suspects))?;
        }
        Ok(())
    }

    /// Takes all rows at once, if they are nothing but two integers that are their own ids.
    fn plain_pairs(&mut self, roles: &Roles, columns: &[Box<dyn Values>]) -> Option<()> {
        let ([first, second], None) = (columns, self.context.watched) else { return None };
        let (mut sources, mut targets) = (first.to_ids()?, second.to_ids()?);
        if roles.ends[0] > roles.ends[1] {
            (sources, targets) = (targets, sources);
        }
        let greatest = sources.iter().copied().max().max(targets.iter().copied().max())?;
        let pairs = sources.iter().zip(&targets).map(|(&u, &v)| Update::insert(u, v));
        let are_ids =
            greatest < self.context.labels.plain_below() && !roles.spelling.has_numeric_marker();
        are_ids.then(|| self.out.updates.extend(pairs))
    }

    /// The key of a value that needs no repair.
    #[inline(always)]
    fn plain_key<'a>(&self, roles: &Roles, value: Value<'a>, side: usize) -> Option<Key<'a>> {
        match value {
            Value::Unsigned(number) => Some(Key::Unsigned(number)),
            Value::Signed(number) => Some(Key::of_integer(number)),
            Value::Number(number) if roles.spelling.is_whole[side] && number.abs() < 9e15 => {
                (number as i64 as f64 == number).then(|| Key::of_integer(number as i64))
            }
            Value::Text(text) => {
                let key = Key::of(text.as_bytes());
                let is_plain = text.len() <= limits::LABEL_BYTES
                    && text.is_ascii()
                    && roles.spelling.presence(Field::bare(text.as_bytes())) == Presence::Label
                    && !self.context.options.content.folds_labels
                    && !(roles.spelling.is_whole[side] && matches!(key, Key::Text(_)));
                is_plain.then_some(key)
            }
            _ => None,
        }
    }
}

#[inline(always)]
fn plain_weight(value: Value<'_>) -> Option<Weight> {
    match value {
        Value::Number(number) => numbers::within_limits(number, b""),
        Value::Signed(number) => Weight::new(number as f64),
        Value::Unsigned(number) => Weight::new(number as f64),
        _ => None,
    }
}

#[inline(always)]
fn seconds(value: Value<'_>) -> Option<f64> {
    if let Value::Time(seconds) = value {
        Some(seconds)
    } else {
        plain_weight(value).map(Weight::value)
    }
}
