//! The limits that every command obeys, and their flags.

use std::fmt;
use std::str::FromStr;

use clap::Args;
pub use hae_session::call::flags::count;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Limits (past one, the exit status is 3)")]
pub struct Limits {
    /// The size of a file that is read
    #[arg(long, global = true, value_name = "SIZE", default_value_t = Size(hae::disk::DEFAULT_MAX_FILE_SIZE))]
    pub max_file_size: Size,

    /// How deeply source text may nest
    #[arg(long, global = true, value_name = "N", value_parser = narrow_count)]
    #[arg(default_value_t = hae_syntax::DEFAULT_MAX_NESTING)]
    pub max_nesting: u32,

    /// Steps of computation, for one declaration or one run [default: 1e8 for a declaration]
    #[arg(long, global = true, value_name = "N", value_parser = count)]
    pub max_steps: Option<u64>,

    /// The size of a number, in bits [default: 2^24]
    #[arg(long, global = true, value_name = "N", value_parser = count)]
    pub max_number_bits: Option<u64>,

    /// The work that one use of a tactic may do [default: 1e8]
    #[arg(long, global = true, value_name = "N", value_parser = count)]
    pub tactic_budget: Option<u64>,

    /// The memory in use at one time
    #[arg(long, global = true, value_name = "SIZE", default_value_t = Size(4 << 30))]
    pub max_memory: Size,
}

impl Limits {
    /// The flags that pass these limits on to another call.
    pub fn flags(&self) -> Vec<String> {
        let Limits { max_file_size, max_nesting, max_steps, max_number_bits, tactic_budget, max_memory } = *self;
        let values = [
            ("max-file-size", Some(max_file_size.0)),
            ("max-nesting", Some(max_nesting.into())),
            ("max-steps", max_steps),
            ("max-number-bits", max_number_bits),
            ("tactic-budget", tactic_budget),
            ("max-memory", Some(max_memory.0)),
        ];
        values.into_iter().filter_map(|(flag, value)| Some(format!("--{flag}={}", value?))).collect()
    }

    pub fn of_session(&self) -> hae_session::Limits {
        let mut limits = hae_session::Limits::default();
        (limits.nesting, limits.steps, limits.memory) = (self.max_nesting, self.max_steps, self.max_memory.0);
        limits.tactic_budget = self.tactic_budget.unwrap_or(limits.tactic_budget);
        limits.kernel.steps = self.max_steps.unwrap_or(limits.kernel.steps);
        if let Some(bits) = self.max_number_bits {
            limits.kernel.number_bits = bits.try_into().unwrap_or(usize::MAX);
        }
        limits
    }
}

/// A number of bytes, written with an optional `K`, `M`, `G` or `T` for a power of 1024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size(pub u64);

const UNITS: [(char, u32); 4] = [('T', 40), ('G', 30), ('M', 20), ('K', 10)];

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.to_ascii_uppercase();
        let text = text.trim_end_matches("YTES").trim_end_matches('B').trim_end_matches('I');
        let unit = UNITS.iter().find_map(|&(letter, shift)| Some((text.strip_suffix(letter)?, shift)));
        let (number, shift) = unit.unwrap_or((text, 0));
        let number = count(number).map_err(|_| "expected a size such as 500M or 2G")?;
        Ok(Self(number.saturating_mul(1 << shift)))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match UNITS.iter().find(|&&(_, shift)| self.0 != 0 && self.0.trailing_zeros() >= shift) {
            Some((letter, shift)) => write!(formatter, "{} {letter}iB", self.0 >> shift),
            None => write!(formatter, "{} bytes", self.0),
        }
    }
}

fn narrow_count(text: &str) -> Result<u32, String> {
    count(text).map(|count| count.try_into().unwrap_or(u32::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_sizes_are_read_as_people_write_them() {
        for text in ["1000000", "1_000_000", "1e6", "10^6"] {
            assert_eq!(count(text), Ok(1_000_000));
        }
        assert_eq!(count("1e99"), Ok(u64::MAX));
        assert!(["", "-1", "1.5", "ten"].iter().all(|text| count(text).is_err()));
        for text in ["2G", "2g", "2GB", "2 GiB", "2048M", "2147483648"] {
            assert_eq!(text.parse(), Ok(Size(2 << 30)));
        }
        assert_eq!(Size(2 << 30).to_string(), "2 GiB");
    }
}
