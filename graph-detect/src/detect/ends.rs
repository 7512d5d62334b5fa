//! Choosing the two columns that hold the ends of each edge.
//!
//! Names, or else places, give a first reading. The values can overturn it, or show a rival that is
//! plausible too, and one warning then names the other reading.

use graph_labels::Error;
use graph_labels::reading::{Message, Phrase, excerpt};
use rustc_hash::FxHashSet;

use super::grid::Grid;
use super::names::Sureness;
use super::profile::{Kind, Kinship, Profile};

/// Pairs are sought among this many columns.
const MOST_CANDIDATES: usize = 24;

pub(super) struct Choice {
    pub(super) ends: [usize; 2],
    pub(super) doubt: Option<Message>,
}

/// The reading that the caller, the names or the places give.
pub(super) fn first_reading(
    grid: &Grid<'_>,
    named: [Option<usize>; 2],
    taken: &[usize],
) -> Result<[usize; 2], Error> {
    if grid.has_names() {
        return grid.names.ends(named, taken);
    }
    let mut free =
        (0..).filter(|column| !taken.contains(column) && !named.contains(&Some(*column)));
    Ok(named.map(|column| column.or_else(|| free.next()).unwrap_or(0)))
}

/// Weighs the `first` reading against the others that leave out the columns `taken`.
pub(super) fn weigh(grid: &Grid<'_>, first: [usize; 2], taken: &[usize]) -> Choice {
    let mut free = match grid.has_names() {
        true => grid.names.candidates(taken),
        false => (0..grid.width).filter(|column| !taken.contains(column)).collect(),
    };
    free.retain(|&column| column < grid.profiles.len());
    if grid.rows.is_empty() || first.iter().any(|&end| end >= grid.profiles.len()) {
        return Choice { ends: first, doubt: None };
    }
    let scales = Scales { grid, first, free };
    match grid.names.pair().filter(|&(pair, _)| pair == first) {
        Some((_, sureness)) => scales.against_names(sureness, taken),
        None => scales.against_places(),
    }
}

struct Scales<'a> {
    grid: &'a Grid<'a>,
    first: [usize; 2],
    /// The columns that could hold vertices.
    free: Vec<usize>,
}

impl Scales<'_> {
    fn column(&self, column: usize) -> &Profile<'_> {
        &self.grid.profiles[column]
    }

    fn variety(&self, pair: [usize; 2]) -> usize {
        self.column(pair[0]).distinct.union(&self.column(pair[1]).distinct).count()
    }

    fn containment(&self, [source, target]: [usize; 2]) -> f64 {
        self.column(source).containment(self.column(target))
    }

    fn describe(&self, ends: [usize; 2]) -> Phrase {
        match ends.map(|end| self.grid.names.written().get(end).filter(|name| !name.is_empty())) {
            [Some(source), Some(target)] => {
                format!("{} and {}", excerpt(source.as_bytes()), excerpt(target.as_bytes())).into()
            }
            _ => Phrase::of_columns("columns {} and {}", &ends),
        }
    }

    fn taken(&self, ends: [usize; 2]) -> Message {
        Message::new(self.describe(ends)).then(" are taken for the ends")
    }

    /// Adds the remedy of taking the `ends` after all.
    fn or_else(&self, message: Message, ends: [usize; 2]) -> Message {
        message.or_ends(Phrase::from("if they are ").then(self.describe(ends)), ends)
    }

    fn keep(&self, rival: Option<[usize; 2]>) -> Choice {
        let doubt = rival.map(|rival| self.or_else(self.taken(self.first), rival));
        Choice { ends: self.first, doubt }
    }

    /// Takes `ends` instead, and says `why` unless there is no doubt.
    fn overturn(&self, ends: [usize; 2], why: Option<Phrase>) -> Choice {
        let doubt = why.map(|why| {
            let cause = self.taken(ends).then(", since ").then(why);
            self.or_else(cause.or_ends("if that is right", ends), self.first)
        });
        Choice { ends, doubt }
    }

    /// The earliest of the other pairs whose values go together best.
    fn rival(&self) -> Option<([usize; 2], Kinship)> {
        // Classes, ratings and the like go together too, but have fewer values than ids do. A column
        // that never falls may be a clock, and so shows nothing about that.
        let ids = self.first.iter().map(|&end| self.column(end));
        let ids =
            ids.filter(|end| !end.is_epoch_time() && !end.never_falls() && end.kind != Kind::Date);
        let (fewest, most) = (
            ids.clone().map(|end| end.distinct.len()).min(),
            ids.map(|end| end.distinct.len()).max(),
        );
        let could_be = |&column: &usize| !self.column(column).is_epoch_time();
        let columns =
            Vec::from_iter(self.free.iter().copied().filter(could_be).take(MOST_CANDIDATES));
        let pairs = (0..columns.len())
            .flat_map(|at| columns[at + 1..].iter().map(move |&later| (at, later)));
        let pairs =
            pairs.map(|(at, later)| [columns[at], later]).filter(|&pair| pair != self.first);
        let judged = pairs.map(|pair| (pair, self.column(pair[0]).kinship(self.column(pair[1]))));
        let plausible = judged.filter(|&(pair, kinship)| {
            let is_apart = !pair.iter().any(|end| self.first.contains(end));
            let usual = if is_apart { most.unwrap_or(0) } else { fewest.unwrap_or(0).min(400) };
            kinship > Kinship::None && 4 * self.variety(pair) >= usual
        });
        plausible.min_by_key(|&(_, kinship)| std::cmp::Reverse(kinship))
    }

    fn is_first_dated(&self) -> bool {
        self.first.iter().all(|&end| self.column(end).kind == Kind::Date)
    }

    /// `start,end` may be a period, and `name_l,name_r` may only describe the ends.
    fn against_names(&self, sureness: Sureness, taken: &[usize]) -> Choice {
        let [source, target] = self.first.map(|end| self.column(end));
        let others =
            Vec::from_iter(self.free.iter().copied().filter(|it| !self.first.contains(it)));
        if self.is_first_dated() && others.len() >= 2 {
            let taken = [taken, &self.first].concat();
            if let Ok(next) = first_reading(self.grid, [None; 2], &taken) {
                return weigh(self.grid, next, &taken);
            }
        }
        let is_period = source.precedes(target)
            && (source.is_epoch_time()
                || self.grid.names.simple()[self.first[0]].contains("start"));
        if is_period
            && let Some((rival, kinship)) = self.rival()
            && !rival.iter().any(|it| self.first.contains(it))
        {
            return match source.is_epoch_time()
                && kinship == Kinship::Shared
                && sureness < Sureness::Sure
            {
                true => {
                    self.overturn(rival, Some(self.describe(self.first).then(" look like times")))
                }
                false => self.keep(Some(rival)),
            };
        }
        let is_profiled = |pair: &[usize; 2]| pair.iter().all(|end| self.free.contains(end));
        let ids = self.grid.names.pairs_of_ids().filter(is_profiled);
        let finest = ids.min_by_key(|&pair| {
            (!self.grid.names.is_record_id(pair), std::cmp::Reverse(self.variety(pair)))
        });
        let Some(ids) = finest.filter(|&ids| sureness < Sureness::Sure && ids != self.first) else {
            return self.keep(None);
        };
        let loops =
            self.grid.rows.iter().filter(|row| row.cell(self.first[0]) == row.cell(self.first[1]));
        if self.grid.names.is_record_id(ids) || 2 * loops.count() > self.grid.rows.len() {
            return self.overturn(ids, None);
        }
        self.keep(Some(ids).filter(|&ids| self.variety(ids) > self.variety(self.first)))
    }

    /// What `column` seems to be, if that is not a vertex, where the ends may be `rival`.
    fn flaw(&self, column: usize, rival: [usize; 2]) -> Option<&'static str> {
        let (it, partner) =
            (self.column(column), self.column(self.first[usize::from(self.first[0] == column)]));
        let is_alias = || {
            let pairs = self.grid.rows.iter().map(|row| self.first.map(|end| row.cell(end)));
            let pairs = FxHashSet::from_iter(pairs).len();
            4 * pairs <= self.grid.rows.len()
                && pairs <= it.distinct.len().max(partner.distinct.len())
        };
        Some(match it.kind {
            Kind::Date => "looks like a time",
            _ if it.is_epoch_time() && !partner.is_epoch_time() => "looks like a time",
            _ if it.is_counter() && !partner.is_counter() => "counts the rows",
            Kind::Text if it.is_constant() => "is the same in every row",
            _ if column == 0 && rival.iter().all(|&end| it.rises_beyond(self.column(end))) => {
                "looks like a time"
            }
            _ if !rival.iter().any(|end| self.first.contains(end)) && is_alias() => {
                "goes with its neighbour"
            }
            _ => return None,
        })
    }

    /// A counter, a time or a kind of edge may stand before or between the ends.
    fn against_places(&self) -> Choice {
        let [source, target] = self.first.map(|end| self.column(end));
        let is_usable =
            |&column: &usize| !matches!(self.column(column).kind, Kind::Blank | Kind::Date);
        let usable = Vec::from_iter(self.free.iter().copied().filter(is_usable));
        let has_symbols = |end: &Profile<'_>| {
            end.kind == Kind::Blank && (self.grid.is_whole || !end.values.is_empty())
        };
        if (has_symbols(source) || has_symbols(target) || self.is_first_dated())
            && let [source, target, ..] = usable[..]
        {
            return Scales { grid: self.grid, first: [source, target], free: usable }
                .against_places();
        }
        let Some((rival, kinship)) = self.rival() else { return self.without_rival(&usable) };
        let dropped = self.first.into_iter().filter(|end| !rival.contains(end));
        let flaw = dropped.filter_map(|end| Some((end, self.flaw(end, rival)?))).next();
        let is_linked = self.containment(self.first) > 0.0
            && 2.0 * self.containment(self.first) >= self.containment(rival);
        let has_text =
            [source, target, self.column(rival[0])].iter().any(|column| column.kind == Kind::Text);
        let Some((column, flaw)) = flaw else {
            let is_apart = !rival.iter().any(|end| self.first.contains(end));
            let is_plausible = !is_linked
                && source.kinship(target) == Kinship::None
                && (has_text || is_apart && kinship == Kinship::Shared);
            return if is_plausible { self.keep(Some(rival)) } else { self.without_rival(&usable) };
        };
        let odd = self.column(column);
        if is_linked {
            return self.keep(Some(rival).filter(|_| odd.is_counter() && odd.values.len() > 4));
        }
        if kinship == Kinship::Shared
            || odd.is_epoch_time()
            || odd.kind != self.column(rival[0]).kind
        {
            let why = Phrase::of_columns("column {} ", &[column]).then(flaw);
            return self.overturn(rival, Some(why).filter(|_| odd.kind != Kind::Date));
        }
        self.keep(Some(rival))
    }

    fn without_rival(&self, usable: &[usize]) -> Choice {
        let [source, target] = self.first.map(|end| self.column(end));
        let is_time = |end: &Profile<'_>| end.kind == Kind::Date || end.is_epoch_time();
        // The two ends of `time,user,item` have nothing in common.
        let mut next = usable
            .iter()
            .copied()
            .filter(|&it| it != self.first[0] && self.column(it).kind != Kind::Fraction);
        if is_time(source)
            && !is_time(target)
            && let (Some(source), Some(target)) = (next.next(), next.next())
        {
            return self.keep(Some([source, target]));
        }
        let is_guess =
            self.grid.has_names() && usable.len() > 2 && source.kinship(target) < Kinship::Shared;
        let doubt = self.taken(self.first);
        Choice { ends: self.first, doubt: is_guess.then(|| doubt.or_other_ends("if others are")) }
    }
}
