mod arith;
mod further;
mod tauto;
