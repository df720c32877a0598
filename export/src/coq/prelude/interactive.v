(* A claim says that a test passes on all its instances. A state holds counterexamples to some
   claims, and is sound if they really are counterexamples. *)
Record World := { Claim : Set; Instance : Claim -> Set; passes : forall c, Instance c -> bool }.
Definition State w := forall c : Claim w, option (Instance w c).
Definition sound {w} (s : State w) := forall c y, s c = Some y -> passes w c y = false.

(* In a state, a computation returns a value or raises an instance of a claim. *)
Variant Outcome w (X : Type) := Returned (x : X) | Raised (c : Claim w) (y : Instance w c).
Arguments Returned {w X}.
Arguments Raised {w X}.
Definition T w (X : Type) := State w -> Outcome w X.
Definition ret {w X} (x : X) : T w X := fun _ => Returned x.
Definition star_1 {w X Y} (f : X -> T w Y) (m : T w X) : T w Y :=
  fun s => match m s with Returned x => f x s | Raised c y => Raised c y end.
Definition consult w c : T w (unit + Instance w c) :=
  fun s => Returned match s c with None => inl tt | Some y => inr y end.
Definition assert w c y : T w unit := fun _ => if passes w c y then Returned tt else Raised c y.

(* A formula is a predicate on its realizers. A computation realizes it in a state if it returns a
   realizer, or raises a true counterexample to a claim of which the state knew nothing. *)
Definition Realizes {w} (s : State w) {X} (A : X -> Prop) (m : T w X) : Prop :=
  match m s with Returned x => A x | Raised c y => s c = None /\ passes w c y = false end.
Record Implies {w} (s : State w) {X Y} (A : X -> Prop) (B : Y -> Prop) (f : X -> T w Y) : Prop :=
  { applied : forall x, A x -> Realizes s B (f x) }.
Record All {w} (s : State w) {S X} (A : S -> X -> Prop) (f : S -> T w X) : Prop :=
  { instance : forall x, Realizes s (A x) (f x) }.

Section Rules.
  Context {w : World} {s : State w}.
  Notation "'T'" := (T w).
  Notation "'Realizes'" := (Realizes s).
  Notation "'Implies'" := (Implies s).
  Notation "'All'" := (All s).

  Lemma ret_spec {X} (A : X -> Prop) x : A x -> Realizes A (ret x).
  Proof. trivial. Qed.
  Lemma star_spec {X Y} (A : X -> Prop) (B : Y -> Prop) f m :
    Realizes A m -> (forall x, A x -> Realizes B (f x)) -> Realizes B (star_1 f m).
  Proof. unfold Hae.Realizes, star_1. destruct (m s); [intros first rest; exact (rest _ first) | trivial]. Qed.
  Lemma weaken {X} (A B : X -> Prop) m : (forall x, A x -> B x) -> Realizes A m -> Realizes B m.
  Proof. unfold Hae.Realizes. destruct (m s); auto. Qed.
