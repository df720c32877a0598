use valley::{Knowledge, List, Nat, Shared, learn, valley};

fn main() {
    let known = Knowledge::default();
    let cons = |x: u8, rest| List::Cons(Shared::new((Nat::from(x), rest)));
    let steps = cons(3, cons(4, List::Nil));
    let f = |x: &Nat| Nat::from(100u8.saturating_sub(x.try_into().unwrap_or(u8::MAX)));
    println!("{}", learn(|| valley(&f, &known, &steps)));
}
