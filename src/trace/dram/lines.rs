//! The lines of DRAMSys's and DRAMPower's traces, and of those that have addresses alone.

use crate::compare::Direction;
use crate::trace::number::{decimal, hex, is_number, without_hex_prefix};
use crate::trace::{TraceResult, is_any_of, refuse, split_lines, unlike};

/// DRAMPower's commands that move no data start with one of these.
const OTHER_COMMANDS: [&str; 10] = [
    "ACT", "PRE", "REF", "PD", "PUP", "SRE", "DSM", "NOP", "END", "RFM",
];

/// What the simulators of memories and caches call an access.
const ACCESSES: &str =
    "r w i l s m ld st rd wr read write load store ifetch p_mem_rd p_mem_wr p_fetch";

pub const RECORD_DATA: &str = "record the data too, as the SystemC link does";

pub struct Command<'a> {
    pub cycle: u64,
    pub burst: Option<Burst<'a>>,
    /// What it puts on the address lines, in a trace with no byte addresses.
    pub row_or_column: Option<u64>,
}

/// A read or a write.
pub struct Burst<'a> {
    pub direction: Direction,
    pub address: u64,
    /// In bytes, where the line states it.
    pub length: Option<u64>,
    pub digits: Option<&'a [u8]>,
}

/// Blanks, or what a spreadsheet puts between cells.
pub fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let fields = line.split(|byte| byte.is_ascii_whitespace() || b",;\"|".contains(byte));
    fields.filter(|field| !field.is_empty())
}

pub fn is_dramsys(line: &[u8]) -> bool {
    dramsys(line).is_ok()
}

pub fn is_drampower(line: &[u8]) -> bool {
    // Rank, bank group, bank, row and column. Before version 5 there was only the bank.
    let numbers = fields(line).skip(2).map_while(decimal).count();
    drampower_start(line).is_some_and(|(_, direction)| {
        numbers >= 5 || (direction.is_none() && numbers == 1 && fields(line).count() == 3)
    })
}

/// `cycle: [(length)] read|write address [data]`
pub fn dramsys(line: &[u8]) -> TraceResult<Command<'_>> {
    let parse = || {
        let colon = memchr::memchr(b':', line)?;
        let cycle = decimal(fields(&line[..colon]).next()?)?;
        let mut fields = fields(&line[colon + 1..]).peekable();
        let length = match fields.next_if(|field| field.starts_with(b"(")) {
            Some(field) => Some(decimal(field[1..].strip_suffix(b")")?)?),
            None => None,
        };
        let direction = match fields.next()? {
            command if command.eq_ignore_ascii_case(b"read") => Direction::Read,
            command if command.eq_ignore_ascii_case(b"write") => Direction::Write,
            _ => return None,
        };
        let burst = Some(Burst {
            direction,
            address: hex(fields.next()?)?,
            length,
            digits: fields.next(),
        });
        fields.next().is_none().then_some(Command {
            cycle,
            burst,
            row_or_column: None,
        })
    };
    parse().ok_or_else(|| unlike(line, "56: write 0x7fff8000 0x0123456789abcdef"))
}

/// The cycle, and the direction if the command moves data.
fn drampower_start(line: &[u8]) -> Option<(u64, Option<Direction>)> {
    let mut fields = fields(line);
    let cycle = decimal(fields.next()?)?;
    let direction = match &*str::from_utf8(fields.next()?).ok()?.to_ascii_uppercase() {
        "RD" | "RDA" => Some(Direction::Read),
        "WR" | "WRA" => Some(Direction::Write),
        name if OTHER_COMMANDS.iter().any(|start| name.starts_with(start)) => None,
        _ => return None,
    };
    Some((cycle, direction))
}

/// `cycle,command,rank,bank group,bank,row,column[,data]`
pub fn drampower(line: &[u8]) -> TraceResult<Command<'_>> {
    let fields: Vec<_> = fields(line).collect();
    let is_whole = |(_, direction): &(u64, Option<Direction>)| {
        matches!((direction, fields.len()), (None, 3..) | (_, 3 | 7 | 8))
    };
    let Some((cycle, direction)) = drampower_start(line).filter(is_whole) else {
        return Err(unlike(line, "15,WR,0,0,0,0,0,0x0102030405060708"));
    };
    let digits = fields.get(7).copied();
    // An activation sends its row, and a read or a write that has data its column.
    let sent = match direction {
        None => fields
            .get(5)
            .filter(|_| fields[1].eq_ignore_ascii_case(b"ACT")),
        Some(_) => digits.and(fields.get(6)),
    };
    Ok(Command {
        cycle,
        burst: direction.map(|direction| Burst {
            direction,
            address: 0,
            length: None,
            digits,
        }),
        row_or_column: sent.and_then(|field| decimal(field)),
    })
}

/// Refuses Ramulator's list of commands, which has a column's number where DRAMPower's has data.
pub fn check_commands_have_data(text: &[u8]) -> TraceResult<()> {
    let is_burst = |name: &[u8]| is_any_of(&name[..name.len().min(2)], ["RD", "WR"]);
    let lines = split_lines(text);
    let bursts = lines.filter(|line| fields(line).nth(1).is_some_and(is_burst));
    let mut last_fields = bursts
        .filter_map(|line| fields(line).skip(7).last())
        .peekable();
    // No burst is as short as two bytes.
    if last_fields.peek().is_some()
        && last_fields.all(|field| field.len() <= 4 && decimal(field).is_some())
    {
        refuse!(
            "there is no data: its commands have only addresses, as Ramulator's do; {RECORD_DATA}, or write 0x before the last field if that is data"
        );
    }
    Ok(())
}

/// Refuses a trace of addresses alone, unless a heading names its columns.
pub fn check_has_data(lines: &[&[u8]]) -> TraceResult<()> {
    let lines = lines.iter().filter(|line| !line.starts_with(b"#"));
    let rows = lines.map(|line| fields(line).collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|row| !row.is_empty()).collect();
    if let Some(column) = addresses_of_accesses(&rows).or(is_cpu_trace(&rows).then_some(1)) {
        refuse!(
            "it seems to have only addresses and no data, as the traces of Ramulator and DRAMsim do; \
             {RECORD_DATA}, or use --signal column{} if those numbers are what the bus carries",
            column + 1
        );
    }
    Ok(())
}

/// The column of addresses in rows such as `LD 0x17ec340` and `0x40 READ 20`.
fn addresses_of_accesses(rows: &[Vec<&[u8]>]) -> Option<usize> {
    let first = rows.iter().position(|row| address_column(row).is_some())?;
    let (titles, rows) = rows.split_at(first);
    let numbers = rows.iter().map(|row| Some(row[address_column(row)?]));
    let numbers: Vec<_> = numbers.collect::<Option<_>>()?;
    let has_heading = titles.last().is_some_and(|it| it.len() == rows[0].len());
    let column = address_column(&rows[0])?;
    // Short numbers are more likely to be data, unless they lead their lines or are all aligned.
    let is_long = |number: &&[u8]| without_hex_prefix(number).len() > 4;
    let is_aligned = |number: &&[u8]| match decimal(number) {
        Some(number) => number.is_multiple_of(4),
        None => b"048cC".contains(&number[number.len() - 1]),
    };
    let are_addresses = column == 0
        || numbers.iter().any(is_long)
        || (rows.len() > 2 && numbers.iter().all(is_aligned));
    (are_addresses && !has_heading && rows.len() > titles.len()).then_some(column)
}

/// Whether rows are like Ramulator's `3 20734016`: a number of instructions, which does not rise as
/// a time would, the address of a read, and perhaps that of a write.
fn is_cpu_trace(rows: &[Vec<&[u8]>]) -> bool {
    let is_address = |field: &&[u8]| field.len() > 6 && is_number(field);
    let instructions = |row: &Vec<&[u8]>| {
        let fits = matches!(row.len(), 2 | 3) && row[1..].iter().all(is_address);
        decimal(row[0]).filter(|_| fits && row[0].len() < row[1].len())
    };
    let counts: Option<Vec<_>> = rows.iter().map(instructions).collect();
    counts.is_some_and(|counts| !counts.is_sorted())
}

/// The place of the address in a row that has an access, an address, and perhaps a cycle or a size.
fn address_column(row: &[&[u8]]) -> Option<usize> {
    let is_access = |field: &&[u8]| is_any_of(field, ACCESSES.split(' '));
    let access = row.iter().position(is_access)?;
    let others = || (0..row.len()).filter(|&index| index != access);
    let is_hex = |index: &usize| decimal(row[*index]).is_none();
    let address = others().max_by_key(|index| (is_hex(index), row[*index].len()))?;
    let is_plain =
        row.len() <= 3 && is_number(row[address]) && others().filter(is_hex).count() <= 1;
    is_plain.then_some(address)
}
