//! Reading the cells of a table as numbers and dates.

use std::cmp::Ordering;

use jiff::civil::Date;

/// What people write in a column of numbers or dates where they have none.
const BLANKS: [&str; 10] =
    ["na", "n/a", "nan", "nd", "none", "null", "missing", "unknown", "?", "-"];

pub(crate) fn is_blank(text: &str) -> bool {
    BLANKS.iter().any(|blank| text.eq_ignore_ascii_case(blank))
}

/// A finite number, perhaps with a decimal comma or a per cent sign. `1,250` could be two numbers,
/// and so is none.
pub(crate) fn number(text: &str) -> Option<f64> {
    let text = text.trim_end_matches(['%', ' ']).replace('−', "-");
    let number = text.replace(',', ".").parse().ok().filter(|it: &f64| it.abs() < 1e300)?;
    let may_be_thousands = text.split_once(',').is_some_and(|(_, digits)| digits.len() == 3);
    (!(may_be_thousands && (1.0..1000.0).contains(&number.abs()))).then_some(number)
}

/// A date as a year and its fraction. One that is known only to the month or the year lies in the
/// middle of that.
///
/// It may be written `2016-03-21`, `2016/03`, `2016-XX-XX`, `2016.22`, or as GenBank does:
/// `21-Mar-2016`. Day and month before the year, both as numbers, could be either way round.
pub(crate) fn year(text: &str) -> Option<f64> {
    if let Ok(year) = text.parse::<f64>() {
        let middle = if text.contains('.') { 0.0 } else { 0.5 };
        return (1800.0..2200.0).contains(&year).then_some(year + middle);
    }
    let named = |text: &str| Date::strptime("%d-%b-%Y", text).ok();
    if let Some(date) = named(text).or_else(|| named(&format!("15-{text}"))) {
        return Some(fraction(date));
    }
    let parts = text.split(['T', ' ']).next()?.split(['-', '/']);
    let known: Vec<&str> = parts.take_while(|part| !part.eq_ignore_ascii_case("xx")).collect();
    let year = known.first().filter(|year| year.len() == 4)?.parse().ok()?;
    let (month, day) = match known[1..] {
        [] => return Some(f64::from(year) + 0.5),
        [month] => (month, "15"),
        [month, day] => (month, day),
        _ => return None,
    };
    Date::new(year, month.parse().ok()?, day.parse().ok()?).ok().map(fraction)
}

fn fraction(date: Date) -> f64 {
    f64::from(date.year()) + (f64::from(date.day_of_year()) - 0.5) / f64::from(date.days_in_year())
}

/// The order of a dictionary, but with `ST9` before `ST10`.
pub(crate) fn natural_order(first: &str, second: &str) -> Ordering {
    fn pieces(text: &str) -> impl Iterator<Item = (usize, Vec<u8>)> {
        let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| {
            (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_ascii_lowercase())
        })
    }
    pieces(first).cmp(pieces(second)).then(first.cmp(second))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_as_labs_and_databases_write_them() {
        // The 2nd of July is the middle day of 2015.
        let same =
            ["2015-07-02", "2015/7/2", "2015-07-02T10:00", "02-Jul-2015", "2015-XX-XX", "2015"];
        assert_eq!(same.map(year), [Some(2015.5); 6]);
        assert_eq!(["2015-07-XX", "2015-07", "Jul-2015"].map(year), [year("2015-07-15"); 3]);
        assert_eq!(["03/04/2015", "2015-02-30", "131", "ST-11", "", "XX"].map(year), [None; 6]);
    }

    #[test]
    fn a_comma_is_decimal_unless_it_could_part_thousands() {
        let numbers = ["0,125", "−2,5", "12 %", "1,250", "1,250,000", "inf"].map(number);
        assert_eq!(numbers, [Some(0.125), Some(-2.5), Some(12.0), None, None, None]);
    }

    #[test]
    fn numbers_within_names_are_ordered_by_size() {
        let mut names = ["ST10", "st9", "ST131", "A"];
        names.sort_by(|a, b| natural_order(a, b));
        assert_eq!(names, ["A", "st9", "ST10", "ST131"]);
    }
}
