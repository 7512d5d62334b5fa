//! A histogram for the terminal.

const BAR_WIDTH: u64 = 40;
const MOST_EQUAL_BINS: u64 = 16;

/// Draws ascending pairs of a value and its count, under these two headings. Bins double in width
/// where the values have a long tail, and are equal otherwise.
pub(crate) fn lines([value, count]: [&str; 2], distribution: &[(u64, u64)]) -> Vec<String> {
    let bins = bins(distribution);
    let Some(tallest) = bins.iter().map(|&(_, vertices)| vertices).max() else { return Vec::new() };
    let names = bins.iter().map(|(name, _)| name.len()).fold(value.len(), usize::max);
    let counts = tallest.to_string().len().max(count.len());
    let header = format!("{value:>names$}  {count:>counts$}");
    let rows = bins.iter().map(|(name, vertices)| {
        let bar = "#".repeat((vertices * BAR_WIDTH).div_ceil(tallest) as usize);
        format!("{name:>names$}  {vertices:>counts$}  {bar}").trim_end().to_owned()
    });
    [String::new(), header].into_iter().chain(rows).collect()
}

/// Each bin's range as text, with its number of vertices.
fn bins(distribution: &[(u64, u64)]) -> Vec<(String, u64)> {
    let (Some(&(least, _)), Some(&(most, _))) = (distribution.first(), distribution.last()) else {
        return Vec::new();
    };
    let vertices_in = |first: u64, last: u64| -> u64 {
        let inside = distribution.iter().filter(|(degree, _)| (first..=last).contains(degree));
        inside.map(|(_, vertices)| vertices).sum()
    };
    let width = (most - least) / MOST_EQUAL_BINS + 1;
    let long_tail =
        width > 1 && 2 * vertices_in(least, least + 2 * width) > vertices_in(least, most);
    let (mut bins, mut first) = (Vec::new(), least);
    while first <= most {
        let last = if long_tail { (first + 1).next_power_of_two() } else { first + width } - 1;
        let last = last.min(most);
        let name = if first == last { first.to_string() } else { format!("{first}-{last}") };
        bins.push((name, vertices_in(first, last)));
        first = last + 1;
    }
    bins
}
