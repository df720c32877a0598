(* Operations that Coq's library lacks, or defines in another way. *)

(* Euclidean division: the remainder is never negative. *)
Definition div (a b : Z) : Z := (Z.sgn b * (a / Z.abs b))%Z.
Definition rem (a b : Z) : Z := (a mod Z.abs b)%Z.

(* A power by repeated squaring. *)
Definition pow (a : Z) (n : N) : Z := pow_N 1%Z Z.mul a n.

Lemma pow_spec a n : pow a n = (a ^ Z.of_N n)%Z.
Proof. symmetry. apply (rpow_pow_N Zpower_theory). Qed.

(* Coq's unifier evaluates the test of any conditional that it meets, and slowly. This hides one. *)
Definition held {T} (x : T) := x.
Global Strategy expand [held].

(* A binary number, seen as zero or a successor. *)
Variant shape := Zero | Succ (n : N).
Definition view (n : N) : shape := match n with 0 => Zero | _ => Succ (N.pred n) end.

Lemma induction (P : N -> Prop) : P 0 -> (forall n, P n -> P (n + 1)) -> forall n, P n.
Proof. intros base step. apply N.peano_ind; [exact base|]. intros n. rewrite <- N.add_1_r. apply step. Qed.

Lemma complete_induction (P : N -> Prop) : (forall n, (forall m, m < n -> P m) -> P n) -> forall n, P n.
Proof. apply (well_founded_ind N.lt_wf_0). Qed.

(* Recursion on a measure. The first 2^64 levels of the accessibility proof compute, so that
   closed calls can be evaluated. *)
Section Recursion.
  Context {A R : Type} (measure : A -> N) (default : R).

  Fixpoint descend (step : (A -> R) -> A -> R) (x : A) (a : Acc N.lt (measure x)) {struct a} : R :=
    step (fun y => (if measure y <? measure x as b return (measure y <? measure x) = b -> R
                    then fun e => descend step y (Acc_inv a (proj1 (N.ltb_lt _ _) e))
                    else fun _ => default) eq_refl) x.

  Definition recurse step x := descend step x (Acc_intro_generator 64 N.lt_wf_0 (measure x)).

  Lemma recurse_keeps (P : A -> R -> Prop) step :
    (forall x f, (forall y, measure y < measure x -> P y (f y)) -> P x (step f x)) -> forall x, P x (recurse step x).
  Proof.
    intros each.
    assert (all : forall n x a, measure x < n -> P x (descend step x a)).
    { induction n as [|n ih] using N.peano_ind; intros x [a] below; [lia|].
      cbn [descend]. apply each. intros y smaller.
      generalize (proj1 (N.ltb_lt (measure y) (measure x))).
      rewrite (proj2 (N.ltb_lt _ _) smaller). intros proof. apply ih. lia. }
    intros x. apply (all (measure x + 1)). lia.
  Qed.

  (* The two steps agree whenever their recursive calls agree on what is smaller. *)
  Definition agree (step step' : (A -> R) -> A -> R) :=
    forall x f g, (forall y, measure y < measure x -> f y = g y) -> step f x = step' g x.

  Lemma recurse_unfold step : agree step step -> forall x, recurse step x = step (recurse step) x.
  Proof.
    intros same.
    assert (all : forall n x a, measure x < n -> descend step x a = step (recurse step) x).
    { induction n as [|n ih] using N.peano_ind; intros x [a] below; [lia|].
      cbn [descend]. apply same. intros y smaller.
      generalize (proj1 (N.ltb_lt (measure y) (measure x))).
      rewrite (proj2 (N.ltb_lt _ _) smaller). intros proof.
      unfold recurse. rewrite !ih by lia. reflexivity. }
    intros x. apply (all (measure x + 1)). lia.
  Qed.

  Lemma solutions_agree step step' f g : agree step step' ->
    (forall x, f x = step f x) -> (forall x, g x = step' g x) -> forall x, f x = g x.
  Proof.
    intros same left right x. remember (measure x) as n eqn:E. revert x E.
    induction n as [n ih] using complete_induction. intros x ->.
    rewrite left, right. apply same. intros y smaller. exact (ih _ smaller y eq_refl).
  Qed.
End Recursion.
