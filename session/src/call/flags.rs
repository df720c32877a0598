//! The values of a call's flags, which the command line and the playground read alike.

use hae_kernel::Integer;

use super::request::Binding;

/// Reads a term, `@FILE` or `@FILE:COLUMN`. Either may have a colon in it, so the split is where the file exists.
pub fn binding(text: &str, exists: impl Fn(&str) -> bool) -> Binding {
    let Some(place) = text.strip_prefix('@') else { return Binding::Term(text.to_owned()) };
    let splits = || place.match_indices(':').map(|(at, _)| (&place[..at], Some(&place[at + 1..])));
    let existing = [(place, None)].into_iter().chain(splits()).find(|(file, _)| exists(file));
    let (file, column) = existing.or_else(|| splits().next_back()).unwrap_or((place, None));
    Binding::Table { file: file.to_owned(), column: column.map(str::to_owned) }
}

/// The name of a parameter, as its declaration has it.
pub fn name(text: &str) -> Result<String, String> {
    let name = hae_syntax::normalize_name(text.trim());
    if hae_syntax::is_name(&name) { Ok(name.into_owned()) } else { Err("expected the name of a parameter".to_owned()) }
}

pub fn assignment(text: &str) -> Result<(String, String), String> {
    let named = text.split_once('=').map(|(name, value)| (hae_syntax::normalize_name(name.trim()), value.trim()));
    let (name, value) = named.filter(|(name, _)| hae_syntax::is_name(name)).ok_or("expected NAME=VALUE")?;
    Ok((name.into_owned(), value.to_owned()))
}

/// Reads `100`, `1e6` or `2^20`, exactly.
pub fn scale(text: &str) -> Result<Integer, String> {
    let whole = |digits: &str| digits.trim().parse::<Integer>().ok();
    let power = |base: Integer, exponent: &str| Some(base.pow(exponent.parse::<u16>().ok()?.into()));
    let scale = match (text.split_once(['e', 'E']), text.split_once('^')) {
        (Some((factor, exponent)), _) => {
            whole(factor).zip(power(10.into(), exponent)).map(|(factor, power)| factor * power)
        }
        (_, Some((base, exponent))) => whole(base).and_then(|base| power(base, exponent)),
        _ => whole(text),
    };
    scale
        .filter(|scale| *scale > Integer::ZERO)
        .ok_or_else(|| "expected a positive whole number such as 100 or 1e6".to_owned())
}

/// Reads `1000000`, `1_000_000`, `1e6` or `10^6`. A count too large for a word is as good as no limit.
pub fn count(text: &str) -> Result<u64, String> {
    let whole = |digits: &str| {
        let digits = digits.trim().replace('_', "");
        let is_whole = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
        is_whole.then(|| digits.parse().unwrap_or(u64::MAX)).ok_or("expected a whole number such as 5000 or 1e9")
    };
    let power = |base: u64, exponent: u64| base.saturating_pow(exponent.min(64) as u32);
    Ok(match (text.split_once(['e', 'E']), text.split_once('^')) {
        (Some((factor, exponent)), _) => whole(factor)?.saturating_mul(power(10, whole(exponent)?)),
        (_, Some((base, exponent))) => power(whole(base)?, whole(exponent)?),
        _ => whole(text)?,
    })
}
