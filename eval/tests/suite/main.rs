//! Values and tables. The engines are tested from source text, with the product.

mod tables;
mod values;
