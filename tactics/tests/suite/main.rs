mod arith;
mod tauto;
