//! Prints T′ for people, with the author's names. A name that is taken gets a subscript.

use hae_kernel::{Error, Expression, Name, deep};
use hae_notation::{Names, OwnNames, Printer};
use hashbrown::HashMap;
use pretty::{Arena, DocAllocator, DocBuilder};

use super::term::renumber;
use crate::{Binder, Claim, Constant, Instance, Monad, Node, Program, Term, Type, TypeNode, Variable};

const WIDTH: usize = 110;

/// Below this depth nothing is indented further, so that the text stays linear in the term.
const DEEPEST_INDENT: usize = 40;

/// The words of T′, which no variable may hide.
const WORDS: [&str; 10] = ["pair", "prl", "prr", "inl", "inr", "case", "dummy", "crec", "least", "unit"];

type Document<'a> = DocBuilder<'a, Arena<'a>>;

impl Program {
    /// One closed term, or why it is too large to print.
    pub fn show(&self, term: Term) -> String {
        let arena = Arena::new();
        Writer::new(self, &OwnNames, &arena).term(term, false).map_or_else(|error| error.to_string(), render)
    }

    /// One type.
    pub fn show_type(&self, ty: Type, names: &dyn Names) -> Result<String, Error> {
        Writer::new(self, names, &Arena::new()).ty(ty, 0)
    }

    /// Every instance with its statement and type, after the monad and the claims that they use.
    pub fn listing(&self, names: &dyn Names) -> Result<String, Error> {
        let arena = Arena::new();
        let mut writer = Writer::new(self, names, &arena);
        let mut text = match self.monad() {
            Monad::Identity => "// The identity monad: T A = A\n",
            Monad::Exception => "// The exception monad: T A = A + Ex\n",
            Monad::Interactive => "// The interactive monad: T A = State → A + Ex\n",
        }
        .to_owned();
        for claim in self.claims() {
            text += &format!("// claim{} = {}\n", subscript(claim.0 as usize + 1), writer.claim(claim));
        }
        for instance in self.instances() {
            text += &writer.definition(instance)?;
        }
        Ok(text)
    }
}

struct Writer<'a> {
    program: &'a Program,
    names: &'a dyn Names,
    arena: &'a Arena<'a>,
    instances: Vec<Name>,
    /// How many things in scope want each name.
    wanted: HashMap<Name, usize>,
    /// The names of each variable's binders, the nearest last.
    scope: HashMap<Variable, Vec<Name>>,
    depth: usize,
}

impl<'a> Writer<'a> {
    fn new(program: &'a Program, names: &'a dyn Names, arena: &'a Arena<'a>) -> Self {
        let wanted = WORDS.into_iter().map(|word| (word.into(), 1)).collect();
        let mut writer =
            Writer { program, names, arena, instances: Vec::new(), wanted, scope: HashMap::new(), depth: 0 };
        writer.instances = program.instances().map(|instance| writer.take(&program.instance(instance).name)).collect();
        writer
    }

    fn take(&mut self, name: &Name) -> Name {
        let count = self.wanted.entry(name.clone()).or_default();
        *count += 1;
        if *count == 1 { name.clone() } else { format!("{name}{}", subscript(*count)).into() }
    }

    /// Calls `body` with the binders in scope, and with their names.
    fn under<T>(&mut self, binders: &[&Binder], body: impl FnOnce(&mut Self, Vec<Name>) -> T) -> T {
        // An unnamed variable of the logic may still occur in the terms that a tactic wrote.
        let wish = |binder: &Binder| match (binder.name.as_str(), binder.variable) {
            ("" | "_", Variable::Individual(_)) => "x".into(),
            ("" | "_", Variable::Hypothesis(_)) => "α".into(),
            _ => binder.name.clone(),
        };
        let mut names = Vec::new();
        for binder in binders {
            let name = if wish(binder) == "_" { "_".into() } else { self.take(&wish(binder)) };
            self.scope.entry(binder.variable).or_default().push(name.clone());
            names.push(name);
        }
        let result = body(self, names);
        for binder in binders {
            self.scope.entry(binder.variable).or_default().pop();
            self.wanted.entry(wish(binder)).and_modify(|count| *count -= 1);
        }
        result
    }

    fn name_of(&self, variable: Variable) -> Name {
        self.scope
            .get(&variable)
            .and_then(|names| names.last())
            .cloned()
            .unwrap_or_else(|| format!("{variable:?}").into())
    }

    fn claim(&self, claim: Claim) -> String {
        let data = self.program.claim(claim);
        Printer::new(self.names, &data.hole_binders(|number| format!("□{}", subscript(number)))).print(&data.formula)
    }

    fn definition(&mut self, instance: Instance) -> Result<String, Error> {
        let (data, name) = (self.program.instance(instance), self.instances[instance.0 as usize].clone());
        let ty = self.ty(self.program.instance_type(instance), 0)?;
        self.under(&data.captured.iter().collect::<Vec<_>>(), |writer, captured| {
            let head = [std::slice::from_ref(&name), &captured].concat().join(" ");
            let body = writer
                .arena
                .text(format!("{head} ="))
                .append(writer.arena.line().append(writer.term(data.body, false)?).nest(2));
            Ok(format!("\n// {}\n{name} : {ty}\n{}\n", writer.logic(&data.statement)?, render(body.group())))
        })
    }

    /// `tightness` is 0 where anything may stand, 1 left of `→`, 2 in a sum, 3 in a product, and 4 under `T`.
    fn ty(&self, ty: Type, tightness: u8) -> Result<String, Error> {
        let mut text = String::new();
        self.write_type(ty, tightness, &mut text).map(|()| text)
    }

    fn write_type(&self, ty: Type, tightness: u8, text: &mut String) -> Result<(), Error> {
        self.program.pay(|budget| budget.spend(2))?;
        let (own, left, symbol, right) = match *self.program.type_node(ty) {
            TypeNode::Function(a, b) => (0, Some((a, 1)), " → ".into(), Some((b, 0))),
            TypeNode::Sum(a, b) => (1, Some((a, 2)), " + ".into(), Some((b, 2))),
            TypeNode::Product(a, b) => (2, Some((a, 3)), " × ".into(), Some((b, 3))),
            TypeNode::Computation(a) => (3, None, "T ".into(), Some((a, 4))),
            TypeNode::Unit => (4, None, "Unit".into(), None),
            TypeNode::State => (4, None, "State".into(), None),
            TypeNode::Exception => (4, None, "Ex".into(), None),
            TypeNode::Sort(ref sort) => (4, None, Printer::new(self.names, &[]).sort(sort), None),
            TypeNode::Opaque(ref parameter) => (4, None, format!("|{}|", self.names.parameter(parameter)).into(), None),
        };
        text.extend((own < tightness).then_some('('));
        left.map_or(Ok(()), |(part, tightness)| deep(|| self.write_type(part, tightness, text)))?;
        text.push_str(&symbol);
        right.map_or(Ok(()), |(part, tightness)| deep(|| self.write_type(part, tightness, text)))?;
        text.extend((own < tightness).then_some(')'));
        Ok(())
    }

    fn logic(&self, expression: &Expression) -> Result<String, Error> {
        self.program.pay(|budget| budget.spend(expression.size()))?;
        let (mut positions, mut variables) = (HashMap::new(), Vec::new());
        let compact = renumber(expression, |level, sort| {
            *positions.entry(level).or_insert_with(|| {
                variables.push(hae_kernel::Binder::new(self.name_of(Variable::Individual(level as u32)), sort.clone()));
                variables.len() - 1
            })
        });
        Ok(Printer::new(self.names, &variables).print(&compact))
    }

    fn term(&mut self, term: Term, is_argument: bool) -> Result<Document<'a>, Error> {
        self.program.pay(|budget| budget.spend(8))?;
        self.depth += 1;
        let (document, is_atomic) = deep(|| self.form(term))?;
        self.depth -= 1;
        Ok(if is_argument && !is_atomic { document.parens() } else { document })
    }

    /// The term, and whether it needs no parentheses.
    fn form(&mut self, term: Term) -> Result<(Document<'a>, bool), Error> {
        let (program, arena) = (self.program, self.arena);
        let indent = if self.depth < DEEPEST_INDENT { 2 } else { 0 };
        let hang = |head: Document<'a>, rest: Document<'a>| head.append(arena.line().append(rest).nest(indent)).group();
        Ok(match program.node(term) {
            Node::Variable(variable) => (arena.as_string(self.name_of(*variable)), true),
            Node::Constant(constant) => (arena.text(self.constant(constant)), true),
            Node::Logic(expression) => {
                let text = self.logic(expression)?;
                let is_atomic = expression.parts().is_empty() && !text.starts_with('-');
                (arena.text(text), is_atomic)
            }
            Node::Canonical(formula) => (arena.text(format!("canonical⟦{}⟧", self.logic(formula)?)), true),
            Node::Refutation(formula) => (arena.text(format!("refute⟦{}⟧", self.logic(formula)?)), true),
            Node::Lambda(..) => {
                let (mut binders, mut body) = (Vec::new(), term);
                while let Node::Lambda(binder, inner) = program.node(body) {
                    binders.push(binder);
                    body = *inner;
                }
                let (head, body) = self.under(&binders, |writer, names| (names.join(" "), writer.term(body, false)));
                (hang(arena.text(format!("λ{head}.")), body?), false)
            }
            Node::Apply(function, arguments) => {
                let function = self.term(*function, true)?;
                let arguments = arguments.iter().map(|&it| self.term(it, true)).collect::<Result<Vec<_>, _>>()?;
                (hang(function, arena.intersperse(arguments, arena.line())), false)
            }
            Node::If(test, then, otherwise) => {
                let test = arena.text("if ").append(self.term(*test, false)?).append(" then");
                let otherwise = hang(arena.text("else"), self.term(*otherwise, false)?);
                (hang(test, self.term(*then, false)?).append(arena.line()).append(otherwise).group(), false)
            }
            Node::Match(subject, arms) => {
                let head = arena.text("match ").append(self.term(*subject, false)?).append(" {");
                let mut written = Vec::new();
                for (index, arm) in arms.iter().enumerate() {
                    let constructor = match program.type_node(program.type_of(*subject)) {
                        TypeNode::Sort(sort) if hae_package::tuple_components(sort).is_some() => "".into(),
                        TypeNode::Sort(hae_kernel::Sort::Data(data)) => self.names.constructor(data, index),
                        _ => if index == 0 { "0" } else { "S" }.into(),
                    };
                    let fields: Vec<_> = arm.fields.iter().collect();
                    let (fields, body) =
                        self.under(&fields, |writer, names| (names.join(", "), writer.term(arm.body, false)));
                    let pattern = if fields.is_empty() {
                        format!("{constructor} =>")
                    } else {
                        format!("{constructor}({fields}) =>")
                    };
                    written.push(hang(arena.text(pattern), body?));
                }
                (hang(head, arena.intersperse(written, arena.text(",").append(arena.line()))).append(" }"), false)
            }
        })
    }

    fn constant(&self, constant: &Constant) -> String {
        let of_claim = |name: &str, claim: &Claim| format!("{name}[claim{}]", subscript(claim.0 as usize + 1));
        match constant {
            Constant::Trivial => "*".into(),
            Constant::Pair => "pair".into(),
            Constant::First => "prl".into(),
            Constant::Second => "prr".into(),
            Constant::Left => "inl".into(),
            Constant::Right => "inr".into(),
            Constant::Case => "case".into(),
            Constant::Dummy => "dummy".into(),
            Constant::Recursor => "crec".into(),
            Constant::GuardedRecursor => "crec[<]".into(),
            Constant::Induction(sort) => format!("induction[{}]", Printer::new(self.names, &[]).sort(sort)),
            Constant::Least => "least".into(),
            Constant::Unit => "unit".into(),
            Constant::Merge => "merge".into(),
            Constant::Star(count) => format!("star{}", subscript(*count as usize)),
            Constant::Raise(count) => format!("raise{}", subscript(*count as usize)),
            Constant::Consult(claim) => of_claim("consult", claim),
            Constant::Assert(claim) => of_claim("assert", claim),
            Constant::Handle(claim) => of_claim("handle", claim),
            Constant::Eval(claim) => of_claim("eval", claim),
            Constant::Query(claim) => of_claim("query", claim),
            Constant::Throw(claim) => of_claim("throw", claim),
            Constant::Catch(claim) => of_claim("catch", claim),
            Constant::MergeExceptions => "exmerge".into(),
            Constant::Theorem(instance) => self.instances[instance.0 as usize].to_string(),
            Constant::Signal(signal) => format!("signal[{}]", signal.0),
            Constant::Guessed => "guessed".into(),
            Constant::Abort(signal) => format!("abort[{}]", signal.0),
        }
    }
}

fn render(document: Document<'_>) -> String {
    document.pretty(WIDTH).to_string()
}

fn subscript(number: usize) -> String {
    number.to_string().chars().filter_map(|digit| char::from_u32('₀' as u32 + digit.to_digit(10)?)).collect()
}
