//! Any bytes are decoded, parsed and formatted. Errors point into the text, and formatting is faithful and stable.

#![no_main]

use hae_syntax::{FormatError, LineIndex, Spelling, decode, format};

const MAX_NESTING: u32 = 200;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes.to_vec()) else { return };
    let spelling = [Spelling::Keep, Spelling::Ascii, Spelling::Unicode][bytes.len() % 3];
    match format(&text, spelling, MAX_NESTING) {
        Ok(once) => assert_eq!(format(&once, spelling, MAX_NESTING).as_ref(), Ok(&once), "formatting is not stable"),
        Err(FormatError::Unfaithful) => panic!("formatting changes the meaning"),
        Err(FormatError::Syntax(errors)) => {
            let lines = LineIndex::new(&text);
            for error in errors {
                assert!(text.get(error.span.range()).is_some(), "{error:?} is not in the text");
                assert!(lines.position(&text, error.span.start).line >= 1);
            }
        }
    }
});
