//! Arithmetic and comparisons on small numbers. A word is twice its number, so sums and order need no change.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use hae_bytecode::{Address, Instruction, Register, Word};
use hae_kernel::Operator;

use super::Translator;
use super::state::Slot;

impl Translator<'_> {
    /// The words in these registers. The interpreter takes over unless all are small.
    pub fn smalls<const COUNT: usize>(&mut self, registers: [Register; COUNT]) -> [Value; COUNT] {
        registers.map(|register| {
            if let Slot::Unknown(word) = self.state.get(register) {
                let is_reference = self.reference_bit(word);
                self.leave_if(is_reference);
                self.state.learn(word, Slot::Small(word));
            }
            self.value(register)
        })
    }

    pub fn arithmetic(&mut self, instruction: Instruction) {
        let (to, result) = match instruction {
            Instruction::Add { to, left, right } => {
                let [left, right] = self.smalls([left, right]);
                (to, self.add(left, right))
            }
            Instruction::AddSmall { to, left, right } => {
                let ([left], right) = (self.smalls([left]), self.constant(Word::of(right)));
                (to, self.add(left, right))
            }
            Instruction::Subtract { to, left, right } => {
                let [left, right] = self.smalls([left, right]);
                (to, self.subtract(left, right))
            }
            Instruction::Monus { to, left, right } => {
                let [left, right] = self.smalls([left, right]);
                (to, self.monus(left, right))
            }
            Instruction::MonusSmall { to, left, right } => {
                let ([left], right) = (self.smalls([left]), self.constant(Word::of(right)));
                (to, self.monus(left, right))
            }
            Instruction::Multiply { to, left, right } => {
                let [left, right] = self.smalls([left, right]);
                (to, self.multiply(left, right))
            }
            Instruction::Divide { quotient, remainder, left, right } => {
                let results = self.divide(left, right);
                self.set(quotient, Slot::Small(results.0));
                (remainder, results.1)
            }
            Instruction::Operate { operator, to, left, right } => (to, self.operate(operator, left, right)),
            _ => unreachable!("it is arithmetic"),
        };
        self.set(to, Slot::Small(result));
    }

    fn operate(&mut self, operator: Operator, left: Register, right: Register) -> Value {
        let ([operand], zero) = (self.smalls([left]), self.constant(Word::EMPTY));
        match operator {
            Operator::Divide => self.divide(left, right).0,
            Operator::Remainder => self.divide(left, right).1,
            Operator::Negate => self.subtract(zero, operand),
            Operator::Clamp => self.cursor.ins().smax(operand, zero),
            Operator::Power => self.power(left, right),
            _ => unreachable!("it has an instruction of its own"),
        }
    }

    fn unless_it_overflows(&mut self, (result, overflows): (Value, Value)) -> Value {
        self.leave_if(overflows);
        result
    }

    fn add(&mut self, left: Value, right: Value) -> Value {
        let sum = self.cursor.ins().sadd_overflow(left, right);
        self.unless_it_overflows(sum)
    }

    fn subtract(&mut self, left: Value, right: Value) -> Value {
        let difference = self.cursor.ins().ssub_overflow(left, right);
        self.unless_it_overflows(difference)
    }

    /// Neither is negative, so it cannot overflow.
    fn monus(&mut self, left: Value, right: Value) -> Value {
        let (difference, zero) = (self.cursor.ins().isub(left, right), self.constant(Word::EMPTY));
        self.cursor.ins().smax(difference, zero)
    }

    fn multiply(&mut self, left: Value, right: Value) -> Value {
        let number = self.cursor.ins().sshr_imm_s(left, 1);
        let product = self.cursor.ins().smul_overflow(number, right);
        self.unless_it_overflows(product)
    }

    /// By repeated products. Beyond this exponent, only the powers of -1, 0 and 1 are small.
    fn power(&mut self, base: Register, exponent: Register) -> Value {
        let [base, exponent] = self.smalls([base, exponent]);
        let is_large = self.cursor.ins().icmp_imm_s(IntCC::SignedGreaterThan, exponent, Word::of(62).0);
        self.leave_if(is_large);
        let (one, turn, again, done) = (self.constant(Word::of(1)), self.block_of(2), self.block(), self.block());
        self.jump(turn, &[one, exponent]);
        let [power, left] = self.enter(turn)[..] else { unreachable!("it takes two") };
        self.cursor.ins().brif(left, again, &[], done, &[]);
        self.enter(again);
        let next = [self.multiply(base, power), self.cursor.ins().isub(left, one)];
        self.jump(turn, &next);
        self.enter(done);
        power
    }

    /// The Euclidean quotient and remainder. The interpreter takes over unless the divisor is positive.
    fn divide(&mut self, left: Register, right: Register) -> (Value, Value) {
        let [dividend, divisor] = self.smalls([left, right]);
        let (quotient, remainder) = match self.state.get(right) {
            Slot::Constant(Word(known)) if known > 0 && known.count_ones() == 1 => {
                let quotient = self.cursor.ins().sshr_imm_s(dividend, i64::from(known.ilog2()));
                (quotient, self.cursor.ins().band_imm_s(dividend, known - 1))
            }
            slot => {
                if !matches!(slot, Slot::Constant(Word(1..))) {
                    let is_positive = self.cursor.ins().icmp_imm_s(IntCC::SignedGreaterThan, divisor, 0);
                    self.leave_unless(is_positive);
                }
                // The floor of a negative quotient is the complement of the complement's.
                let sign = self.cursor.ins().sshr_imm_s(dividend, 63);
                let magnitude = self.cursor.ins().bxor(dividend, sign);
                let quotient = self.cursor.ins().udiv(magnitude, divisor);
                let quotient = self.cursor.ins().bxor(quotient, sign);
                let multiple = self.cursor.ins().imul(quotient, divisor);
                (quotient, self.cursor.ins().isub(dividend, multiple))
            }
        };
        (self.cursor.ins().ishl_imm_s(quotient, 1), remainder)
    }

    pub fn unless(&mut self, condition: IntCC, operands: [Register; 2], target: Address) {
        let [left, right] = self.smalls(operands);
        let holds = self.cursor.ins().icmp(condition, left, right);
        self.branch_unless(holds, target);
    }

    /// A small word equals only itself, so the interpreter is needed only for two references.
    pub fn unless_equal(&mut self, left: Register, right: Register, target: Address) {
        let words = [self.value(left), self.value(right)];
        if let (Slot::Unknown(one), Slot::Unknown(other)) = (self.state.get(left), self.state.get(right)) {
            let both = self.cursor.ins().band(one, other);
            let are_references = self.reference_bit(both);
            self.leave_if(are_references);
        }
        let holds = self.cursor.ins().icmp(IntCC::Equal, words[0], words[1]);
        self.branch_unless(holds, target);
    }
}
