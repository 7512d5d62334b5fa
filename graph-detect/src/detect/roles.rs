//! Giving the columns of any table their roles, from the options, the names and the values.

use graph_labels::Error;
use graph_labels::reading::{Message, Phrase};

use super::grid::Grid;
use super::op_column::{self, Ops};
use super::{ends, spelling, weight_column};
use crate::layout::Roles;
use crate::lex::numbers::plain;
use crate::lex::ops::OpCode;
use crate::plan::WeightSource;
use crate::{Column, Format, Options};

/// How a table is to be read.
pub(super) struct Reading {
    pub(super) roles: Roles,
    pub(super) weights: WeightSource,
    pub(super) doubts: Vec<Message>,
}

impl Grid<'_> {
    /// `stream` is the format, if it is one whose ops are 0 and 1.
    pub(super) fn read(&self, options: &Options, stream: Option<Format>) -> Result<Reading, Error> {
        let named =
            |column: &Option<Column>| column.as_ref().map(|it| self.names.find(it)).transpose();
        let (named_ends, named_weight) =
            ([named(&options.source)?, named(&options.target)?], named(&options.weight)?);
        let time = named(&options.time)?;
        let is_told = stream.is_some()
            || matches!(options.format, Some(Format::EdgeList | Format::UpdateList));
        let (op, is_stated) = match self.stated_op(named(&options.op)?, options, stream) {
            None if !is_told && (self.has_names() || !named_ends.contains(&Some(0))) => {
                let is_free = |op: &(usize, OpCode)| {
                    !named_ends.contains(&Some(op.0)) && ![named_weight, time].contains(&Some(op.0))
                };
                (op_column::evident(self, options)?.filter(is_free), false)
            }
            stated => (stated, true),
        };
        let op_column = op.as_ref().filter(|op| op.1 != OpCode::Glued).map(|op| op.0);
        let taken = Vec::from_iter([op_column, named_weight, time].into_iter().flatten());
        let first = ends::first_reading(self, named_ends, &taken)?;
        let choice = match is_told || named_ends.iter().any(Option::is_some) {
            true => ends::Choice { ends: first, doubt: None },
            false => self.choose_ends(first, &taken),
        };
        let used = [&choice.ends[..], &taken].concat();
        if let Some(index) = (1..used.len()).find(|&index| used[..index].contains(&used[index])) {
            return Err(Error::options(Phrase::of_columns(
                "column {} is given two roles",
                &[used[index]],
            )));
        }
        let mut free = Vec::from_iter(
            (0..self.profiles.len().min(64)).filter(|column| !used.contains(column)),
        );
        let ops = match op {
            Some(op) if !is_stated && op.1 != OpCode::Glued => {
                op_column::confirm(self, choice.ends, op)
            }
            None if !is_told && !self.rows.is_empty() => {
                op_column::by_history(self, choice.ends, &free, options)?
            }
            read => Ops { read, ..Ops::default() },
        };
        let mut roles = Roles {
            ends: choice.ends,
            qualifiers: self.qualifiers(choice.ends).filter(|_| !options.exact_labels),
            op: ops.read,
            idle_op: ops.idle,
            weight: named_weight,
            time,
            decimal_comma: options.decimal_comma,
            spelling: spelling::in_rows(self.rows, choice.ends, options),
        };
        // What was found to be no end is no weight either.
        free.retain(|column| {
            !first.contains(column) && roles.op.as_ref().is_none_or(|op| op.0 != *column)
        });
        let weights = weight_column::choose(self, &free, options, &mut roles)?;
        let doubts = [choice.doubt, ops.doubt, time.and_then(|column| self.packed_dates(column))];
        Ok(Reading { roles, weights, doubts: doubts.into_iter().flatten().collect() })
    }

    fn packed_dates(&self, column: usize) -> Option<Message> {
        let is_date = |cell| plain(cell).is_some_and(weight_column::is_date);
        let cause =
            "times are read as seconds, though they look like dates; write a date as 2024-05-17";
        (!self.rows.is_empty() && super::rows::column(self.rows, column).all(is_date))
            .then(|| cause.into())
    }

    /// The op column that the options or the format give.
    fn stated_op(
        &self,
        named: Option<usize>,
        options: &Options,
        stream: Option<Format>,
    ) -> Option<(usize, OpCode)> {
        let is_usual =
            |name: &String| ["op", "operation", "type", "action"].contains(&name.as_str());
        let usual = self.names.simple().iter().position(is_usual).unwrap_or(0);
        let column = match (named, stream, options.format) {
            (Some(column), ..) => column,
            (None, Some(Format::GraphZeppelinText), _) if self.width == 2 => return None,
            (None, Some(_), _) => usual,
            (None, None, Some(Format::UpdateList)) if self.has_glued_signs() => {
                return Some((0, OpCode::Glued));
            }
            (None, None, Some(Format::UpdateList)) => {
                op_column::evident(self, options).ok().flatten().map_or(usual, |op| op.0)
            }
            _ => return None,
        };
        Some(match stream {
            Some(Format::Seq) => (column, OpCode::OneInserts),
            Some(_) => (column, OpCode::ZeroInserts),
            None => (column, self.op_code(column, options)),
        })
    }

    /// Weighs the `first` reading, once any `up` and `down` in it have made way.
    fn choose_ends(&self, first: [usize; 2], taken: &[usize]) -> ends::Choice {
        let is_op = |&end: &usize| {
            self.width > 2 + taken.len()
                && end < self.profiles.len()
                && op_column::has_plain_pairs(self, end)
        };
        let without = [taken, &Vec::from_iter(first.into_iter().find(is_op))].concat();
        let is_named = self.names.pair().is_some_and(|(pair, _)| pair == first);
        match ends::first_reading(self, [None; 2], &without) {
            Ok(next) if !is_named => ends::weigh(self, next, &without),
            _ => ends::weigh(self, first, taken),
        }
    }

    /// The columns within whose values the ids of `ends` are unique, and what joins the two.
    fn qualifiers(&self, ends: [usize; 2]) -> Option<([usize; 2], &'static str)> {
        let (scopes, joint) = self.names.scopes_of(ends)?;
        let values =
            scopes.map(|column| self.profiles.get(column).map(|profile| &profile.distinct));
        let is_one =
            self.is_whole && values[0] == values[1] && values[0].is_some_and(|it| it.len() <= 1);
        (!is_one).then_some((scopes, joint))
    }
}
