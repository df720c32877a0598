//! System T′. Its reduction is tested with the engines, and whole extractions from source text, with the product.

mod type_checker;
