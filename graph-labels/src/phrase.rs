//! Text that mentions columns by number, for callers that count them from 0 or from 1.

/// A piece of a message.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Phrase {
    /// With the columns counted from 1.
    text: String,
    /// Where the number of each column starts in the text, and that column counted from 0.
    columns: Vec<(usize, usize)>,
}

impl Phrase {
    /// `template` with each `{}` standing for the next of `columns`, which count from 0.
    pub fn of_columns(template: &'static str, columns: &[usize]) -> Self {
        let mut phrase = Self::default();
        for (nth, words) in template.split("{}").enumerate() {
            phrase.text += words;
            if let Some(&column) = columns.get(nth) {
                phrase.columns.push((phrase.text.len(), column));
                phrase.text += &number(column, 1);
            }
        }
        phrase
    }

    /// This and then `more`.
    #[must_use]
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        let (more, length) = (more.into(), self.text.len());
        self.columns.extend(more.columns.iter().map(|&(start, column)| (length + start, column)));
        self.text += &more.text;
        self
    }

    /// The text, with columns counted from 1.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The text, with columns counted from `first_column`.
    pub(crate) fn spell(&self, first_column: usize) -> String {
        let mut text = self.text.clone();
        for &(start, column) in self.columns.iter().rev() {
            let digits = start..start + number(column, 1).len();
            text.replace_range(digits, &number(column, first_column));
        }
        text
    }
}

pub(crate) fn number(column: usize, first_column: usize) -> String {
    column.saturating_add(first_column).to_string()
}

impl From<String> for Phrase {
    fn from(text: String) -> Self {
        Self { text, columns: Vec::new() }
    }
}

impl From<&str> for Phrase {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}
