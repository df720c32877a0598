//! The words that people and programs put among numbers.

use std::sync::LazyLock;

use hashbrown::HashSet;
use unicode_normalization::UnicodeNormalization;

use crate::number::is_number;

type Words = LazyLock<HashSet<&'static str>>;

static MISSING: Words = LazyLock::new(|| {
    words(
        "na n/a n.a. n.a n/d n.d. n.d k.a. n.v. n/v s/d s.o. н/д nan nat <na> null (null) \\n none inf \
    -inf infinity -infinity ? ?? ??? - -- – — . .. ... …",
    )
});

/// These may also head a column.
static ABSENT: Words = LazyLock::new(|| {
    words(
        "missing unknown unavailable undefined absent empty blank void nil nothing error err invalid failed \
    tbd tba pending skipped nd nr xx xxx true false fehlt unbekannt leer manquant inconnu vide falta desconocido \
    mancante onbekend brak нет",
    )
});

static SUMMARIES: Words = LazyLock::new(|| {
    words(
        "total totals subtotal sum sums overall average avg mean median minimum maximum count std stdev \
    summe gesamt gesamtsumme gesamtergebnis zwischensumme insgesamt mittelwert durchschnitt somme totaux moyenne totale \
    somma totales suma soma promedio média totaal gemiddelde totalt summa razem celkem yhteensä összesen toplam σύνολο \
    итого итог всего сумма среднее 合計 合计 总计 總計 小計 小计 平均 합계 σ ∑",
    )
});

static NOTES: Words = LazyLock::new(|| {
    words(
        "source sources note notes footnote table tab figure fig page sheet exported generated created updated printed \
    retrieved downloaded accessed copyright version date year rows records sample quelle anmerkung tabelle seite stand \
    tableau fuente nota tabla página fonte bron источник",
    )
});

static HEADINGS: Words =
    LazyLock::new(|| words("unit units scale multiplier year column einheit jahr spalte unité année unidad año"));

static UNITS: Words = LazyLock::new(|| {
    words(
        "% ° °c °f mm cm m km in ft mg g kg t lb ml l ms s sec min h hz pa kpa v w kw kwh mol m/s km/h m2 m3 \
    kb mb gb pcs unit units years days k mn bn thousand million billion mio mio. mrd mrd.",
    )
});

static CURRENCIES: Words = LazyLock::new(|| {
    words("eur usd gbp chf jpy cny inr cad aud sek nok dkk pln czk brl kr kr. zł kč fr. rs rs. руб руб. 円 元")
});

fn words(list: &str) -> HashSet<&str> {
    list.split(' ').collect()
}

fn is_among(words: &Words, word: &str) -> bool {
    word.len() <= 20 && words.contains(word.to_lowercase().as_str())
}

/// A stand-in for a missing value, or a spreadsheet's error such as `#DIV/0!`.
pub fn is_missing(text: &str) -> bool {
    let is_error = text.starts_with('#') && (text.ends_with(['!', '?']) || matches!(text, "#N/A" | "#NV" | "#N/D"));
    is_error || text.starts_with("Err:") || is_among(&MISSING, text)
}

pub fn may_be_missing(text: &str) -> bool {
    let lower = text.to_lowercase();
    is_among(&ABSENT, text) || ["no ", "not ", "keine "].iter().any(|start| lower.starts_with(start))
}

/// A short label with a word such as `Total` in it.
pub fn is_summary(text: &str) -> bool {
    let words = || text.split(|c: char| !c.is_alphabetic() && c != '∑').filter(|word| !word.is_empty());
    words().count() <= 4 && words().any(|word| is_among(&SUMMARIES, word))
}

/// A label that starts with a word such as `Source` or `Page`.
pub fn starts_note(text: &str) -> bool {
    text.split(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty()).is_some_and(|word| is_among(&NOTES, word))
}

/// A label such as `Unit` or `Year`, which says what a line of the heading holds.
pub fn labels_heading(text: &str) -> bool {
    is_among(&HEADINGS, text.trim_end_matches(':'))
}

/// `kg`, `EUR`, or anything in brackets.
pub fn is_unit(text: &str) -> bool {
    text.starts_with(['(', '[']) && text.ends_with([')', ']']) || is_among(&UNITS, text) || is_currency(text)
}

pub fn is_currency(text: &str) -> bool {
    text.contains(|c| matches!(c, '$' | '¢'..='¥' | '₠'..='₿' | '￥')) || is_among(&CURRENCIES, text)
}

/// What stands before and after the number in a cell such as `$10` or `10 kg`.
pub fn around_number(text: &str) -> Option<(&str, &str)> {
    let (start, end) = (text.find(|c: char| c.is_ascii_digit())?, text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let bare = |part| str::trim_matches(part, |c: char| c.is_whitespace() || "+-−()".contains(c));
    is_number(&text[start..end]).then(|| (bare(&text[..start]), bare(&text[end..])))
}

/// `10%`, `$10` or `10 kg`.
pub fn has_unit(text: &str) -> bool {
    match around_number(text) {
        Some(("", unit)) => is_unit(unit),
        Some((sign, "")) => is_currency(sign),
        _ => false,
    }
}

/// Headers match whatever their case, spacing, quoting and spelling of accents.
pub fn fold(header: &str) -> String {
    header.to_lowercase().nfkc().filter(|&c| !c.is_whitespace() && c != '"').collect()
}
