//! Checks that text which looks like a list of numbers is one, and no table or heading.

use super::heading::{Evidence, evidence};
use super::hex_text::word_rows;
use super::number::{could_be_binary, is_number, magnitude};
use super::{
    Description, ReadOptions, TraceError, TraceResult, quoted, refuse, split_lines, table,
};

const SAMPLE_LINES: usize = 1000;

type Words<'a> = Vec<&'a [u8]>;

/// The first lines that have words, each with its index.
fn rows(text: &[u8], from: usize) -> Vec<(usize, Words<'_>)> {
    let rows = word_rows(split_lines(text)).enumerate().skip(from);
    let rows = rows.filter(|row| !row.1.is_empty());
    rows.take(SAMPLE_LINES).collect()
}

/// The lines above the data: `titles`, and any heading that is a hex number too.
pub fn after_heading(
    text: &[u8],
    titles: usize,
    is_named_table: bool,
    options: &ReadOptions,
    description: &mut Description,
) -> TraceResult<usize> {
    let rows = rows(text, titles);
    let [(line, first), below @ ..] = &rows[..] else {
        return Ok(titles);
    };
    let below: Words = below.iter().flat_map(|(_, words)| words).copied().collect();
    let (&[word], false) = (&first[..], below.iter().any(|word| word[0] == b'@')) else {
        return Ok(titles);
    };
    let doubt = |what: &str| {
        let name = String::from_utf8_lossy(word);
        let advice =
            format!("use --signal {name} if it is a heading, or --format hex if it is a number");
        TraceError::new(format!("{} {what}; {advice}", quoted(word))).at_line(*line as u64 + 1)
    };
    // Above numbers of its own kind, only the file's name speaks for a word such as `DAC`.
    let is_word = word.len() > 2 && word.iter().all(u8::is_ascii_alphabetic) && word[0] != word[1];
    let least = match is_named_table && is_word && titles == 0 && !below.is_empty() {
        true => Evidence::Weak,
        false => Evidence::None,
    };
    match evidence(word, &below, options.radix).max(least) {
        _ if options.format.is_some() => {}
        Evidence::Strong => return Ok(line + 1),
        Evidence::Even => return Err(doubt("is unlike the numbers below it")),
        Evidence::Weak => description.warn(doubt("was read as a number, though it may be a name")),
        Evidence::None => {}
    }
    Ok(titles)
}

/// Refuses lines of several numbers that show signs of columns, and warns of those that may be so.
pub fn check_columns(
    text: &[u8],
    options: &ReadOptions,
    description: &mut Description,
) -> TraceResult<()> {
    let rows: Vec<Words> = rows(text, 0).into_iter().map(|(_, words)| words).collect();
    // Only `$readmemh` and `$readmemb` have addresses, but a log may put `@` before its times.
    if rows.iter().flatten().any(|word| word[0] == b'@') {
        let is_log = rows.len() > 2
            && rows
                .iter()
                .all(|row| row[0][0] == b'@' && row.len() == rows[0].len())
            && has_uneven_columns(columns(&rows).get(1..).unwrap_or_default());
        if is_log {
            description.warn("the numbers after each `@` differ in length, as columns do, and each was read as a beat; keep only the column of data, or use --format hex if that is meant");
        }
        return Ok(());
    }
    let is_all_numbers = rows.iter().flatten().all(|word| is_number(word));
    let all = rows.len();
    let rows: Vec<Words> = rows.into_iter().filter(|words| words.len() > 1).collect();
    let Some(first) = rows.first() else {
        return Ok(());
    };
    let or_list = match is_all_numbers {
        true => ", or use --format hex if every number is a beat",
        false => "",
    };
    if has_offsets(&rows) {
        refuse!(
            "its lines seem to start with offsets, as those of `od` do; give the binary file itself, \
             or a dump by `xxd` or `hexdump -C`{or_list}"
        );
    }
    let advice = || match table::likely_flags(text, options) {
        Some(flags) => format!("name the column of data, as in {flags}{or_list}"),
        None => format!("keep only the column of data{or_list}"),
    };
    // The first row may be a heading that looks like numbers.
    let sign = sign_of_table(&rows)
        .or_else(|| sign_of_table(rows.get(1..).filter(|rest| rest.len() > 2)?));
    if let Some(sign) = sign.filter(|_| rows.len() * 2 > all) {
        refuse!("it seems to be a table, as {sign}; {}", advice());
    }
    let is_even = rows
        .iter()
        .flatten()
        .all(|word| word.len() == first[0].len());
    let is_doubtful = match is_even {
        true => rows.len() > 1 && (first.len() < 4 || has_column_of_own_range(&rows)),
        false => rows.len() > 1 || (all == 1 && first.len() < 4),
    };
    if is_doubtful {
        let doubt = "its lines have several numbers, and each was read as a beat";
        description.warn(format!("{doubt}; {}", advice()));
    }
    Ok(())
}

/// Whether the first lines each have a long number, which rises, and then several shorter ones.
fn has_offsets(rows: &[Words]) -> bool {
    let is_dump = |row: &Words| {
        row.len() > 4
            && row[0].len() > 5
            && row[1..]
                .iter()
                .all(|word| word.len() == row[1].len() && word.len() < row[0].len())
    };
    matches!(rows, [first, second, ..] if is_dump(first) && is_dump(second) && first[0] < second[0])
        || matches!(rows, [only] if is_dump(only) && magnitude(only[0]) == Some(0.0))
}

/// The columns that every row has, but for a short last one.
fn columns<'a>(rows: &[Words<'a>]) -> Vec<Words<'a>> {
    let number = rows[..rows.len() - 1]
        .iter()
        .map(Vec::len)
        .min()
        .unwrap_or(0);
    let column = |index| {
        rows.iter()
            .filter_map(|row| row.get(index).copied())
            .collect()
    };
    (0..number).map(column).collect()
}

fn sign_of_table(rows: &[Words]) -> Option<String> {
    let columns = columns(rows);
    if columns.len() < 2 {
        return None;
    }
    let is_narrow = columns.len() < 4;

    let counts_down = |column: &Words| {
        values(column).is_some_and(|it| it.len() > 3 && it[1] < it[0] && uneven_steps(&it) == 0)
    };
    let counts = |column: &Words| {
        let values =
            values(column).filter(|values| values.is_sorted() && values.first() < values.last());
        values.is_some_and(|values| {
            let rises = values.windows(2).filter(|pair| pair[0] < pair[1]).count();

            rises >= 5
                || (rises >= 2 && (uneven_steps(&values) == 0 || is_narrow))
                || (is_narrow && values[0] == 0.0 && column[0].len() > 1 && values[1] <= 8.0)
        })
    };
    // In a list that is one ramp, every column counts.
    let is_ramp = values(&rows.concat()).is_some_and(|values| is_ramp(&values));
    let candidates = &columns[..if columns.len() > 4 { 1 } else { columns.len() }];
    let counter = candidates
        .iter()
        .position(|column| counts(column) || counts_down(column));
    if let Some(index) = counter.filter(|_| !is_ramp) {
        return Some(format!(
            "column {} counts like a time or an address",
            index + 1
        ));
    }
    if has_uneven_columns(&columns) && (columns.len() <= 4 || rows.len() >= 6) {
        return Some("its columns have numbers of different lengths".to_owned());
    }
    if rows
        .iter()
        .flatten()
        .all(|word| word.len() == 1 && could_be_binary(word))
    {
        return Some("each line has several single bits".to_owned());
    }
    (is_narrow && has_column_of_own_range(rows))
        .then(|| "its columns have different ranges".to_owned())
}

fn values(words: &[&[u8]]) -> Option<Vec<f64>> {
    words.iter().map(|word| magnitude(word)).collect()
}

/// How often the step from one value to the next changes.
fn uneven_steps(values: &[f64]) -> usize {
    let is_uneven = |run: &&[f64]| run[1] - run[0] != run[2] - run[1];
    values.windows(3).filter(is_uneven).count()
}

/// Whether the values only rise, only fall, or keep one step but for where they wrap round.
fn is_ramp(values: &[f64]) -> bool {
    values.is_sorted() || values.iter().rev().is_sorted() || uneven_steps(values) * 8 < values.len()
}

/// Whether every number of one column is shorter than every number of another.
fn has_uneven_columns(columns: &[Words]) -> bool {
    let longest = |column: &Words| column.iter().map(|word| word.len()).max();
    let shortest = |column: &Words| column.iter().map(|word| word.len()).min();
    columns.iter().filter_map(longest).min() < columns.iter().filter_map(shortest).max()
}

/// Whether the upper digits stand still in one column, as in addresses, and not in another.
fn has_column_of_own_range(rows: &[Words]) -> bool {
    let stands_still = |column: &Words| {
        let upper = &column[0][..column[0].len().div_ceil(2)];
        column.iter().all(|word| word.starts_with(upper))
    };
    let columns = columns(rows);
    let still = columns.iter().filter(|column| stands_still(column)).count();
    rows.len() >= 4
        && rows[0][0].len() >= 4
        && columns.len() <= 8
        && (1..columns.len()).contains(&still)
}
