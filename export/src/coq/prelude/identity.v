(* The proof does not use the excluded middle, so a computation is just its value: it reads no
   state and raises nothing. *)
Definition T (X : Type) := X.
Definition ret {X} (x : X) : T X := x.
Definition star_1 {X Y} (f : X -> T Y) (m : T X) : T Y := f m.

(* A formula is a predicate on its realizers. *)
Definition Realizes {X} (A : X -> Prop) (m : T X) : Prop := A m.
Record Implies {X Y} (A : X -> Prop) (B : Y -> Prop) (f : X -> T Y) : Prop :=
  { applied : forall x, A x -> Realizes B (f x) }.
Record All {S X} (A : S -> X -> Prop) (f : S -> T X) : Prop :=
  { instance : forall x, Realizes (A x) (f x) }.

Section Rules.
  Lemma ret_spec {X} (A : X -> Prop) x : A x -> Realizes A (ret x).
  Proof. trivial. Qed.
  Lemma star_spec {X Y} (A : X -> Prop) (B : Y -> Prop) f m :
    Realizes A m -> (forall x, A x -> Realizes B (f x)) -> Realizes B (star_1 f m).
  Proof. intros first rest. exact (rest m first). Qed.
  Lemma weaken {X} (A B : X -> Prop) m : (forall x, A x -> B x) -> Realizes A m -> Realizes B m.
  Proof. intros more. apply more. Qed.
