(* A decidable formula is read twice: as a proposition, and as a Boolean that decides it. *)
Definition decides (b : bool) (P : Prop) := b = true <-> P.

Definition of_sumbool {P : Prop} (d : {P} + {~ P}) : bool := if d then true else false.

Definition Equality (T : Set) := forall a b : T, {a = b} + {a <> b}.
Definition equal_bools : Equality bool := bool_dec.
Definition equal_pairs {A B} (first : Equality A) (second : Equality B) : Equality (A * B).
Proof. intros a b. decide equality. Defined.
Definition equal_options {A} (content : Equality A) : Equality (option A).
Proof. intros a b. decide equality. Defined.

(* The least i in [start, start + count) that passes the test. It stops as soon as it has one. *)
Fixpoint search (test : N -> bool) (start : N) (count : positive) : option N :=
  let halves start half :=
    match search test start half with None => search test (start + Npos half) half | found => found end in
  match count with
  | xH => if test start then Some start else None
  | xO half => halves start half
  | xI half => if test start then Some start else halves (start + 1) half
  end.
Definition least (bound : N) (test : N -> bool) := match bound with 0 => None | Npos count => search test 0 count end.

Definition some_below bound test := if least bound test then true else false.
Definition all_below bound test := negb (some_below bound (fun i => negb (test i))).
Definition some_up_to bound := some_below (bound + 1).
Definition all_up_to bound := all_below (bound + 1).

Lemma search_spec test count : forall start,
  match search test start count with
  | Some i => start <= i < start + Npos count /\ test i = true
  | None => forall i, start <= i < start + Npos count -> test i = false
  end.
Proof.
  assert (halves : forall start (half : positive) (first second : option N),
    let spec start count found := match found with
      | Some i => start <= i < start + count /\ test i = true
      | None => forall i, start <= i < start + count -> test i = false end in
    spec start (Npos half) first -> spec (start + Npos half) (Npos half) second ->
    spec start (Npos half~0) match first with None => second | Some i => Some i end).
  { intros start half [i|] [j|]; cbv beta iota zeta; intros one two; try (split; [lia | tauto]).
    intros i range. destruct (N.lt_ge_cases i (start + Npos half)); [apply one | apply two]; lia. }
  induction count as [half ih|half ih|]; intros start; cbn [search].
  - destruct (test start) eqn:here; [split; [lia | exact here]|].
    generalize (halves _ _ _ _ (ih (start + 1)) (ih _)). destruct (match search _ _ _ with None => _ | _ => _ end).
    + intros [range found]. split; [lia | exact found].
    + intros rest i range. destruct (N.eq_dec i start) as [->|]; [exact here | apply rest; lia].
  - exact (halves _ _ _ _ (ih start) (ih _)).
  - destruct (test start) eqn:here; [split; [lia | exact here]|]. intros i range. replace i with start by lia. exact here.
Qed.

Lemma least_spec bound test :
  match least bound test with
  | Some i => i < bound /\ test i = true
  | None => forall i, i < bound -> test i = false
  end.
Proof.
  destruct bound as [|count]; cbn [least]; [lia|].
  generalize (search_spec test count 0). destruct (search test 0 count); [split; [lia | tauto]|].
  intros none i below. apply none. lia.
Qed.

Lemma decides_true : decides true True. Proof. split; trivial. Qed.
Lemma decides_false : decides false False. Proof. split; [discriminate | tauto]. Qed.
Lemma decides_sumbool {P} d : decides (@of_sumbool P d) P.
Proof. destruct d; split; cbn; (discriminate || tauto). Qed.

Section Connectives.
  Context {a b : bool} {A B : Prop} (left : decides a A) (right : decides b B).
  Lemma decides_and : decides (held (if a then b else false)) (A /\ B).
  Proof using left right. unfold decides, held in *. destruct a; intuition discriminate. Qed.
  Lemma decides_or : decides (held (if a then true else b)) (A \/ B).
  Proof using left right. unfold decides, held in *. destruct a; intuition discriminate. Qed.
  Lemma decides_implies : decides (held (if a then b else true)) (A -> B).
  Proof using left right. unfold decides, held in *. destruct a; intuition discriminate. Qed.
  Lemma holds : a = true -> A. Proof using left. apply left. Qed.
  Lemma fails : a = false -> ~ A. Proof using left. intros no yes. apply left in yes. congruence. Qed.
  Lemma either : A \/ ~ A. Proof using left. generalize holds fails. destruct a; auto. Qed.
End Connectives.

Section Quantifiers.
  Context (bound : N) {test : N -> bool} {P : N -> Prop} (each : forall i, decides (test i) (P i)).
  Lemma decides_some_below : decides (some_below bound test) (exists i, i < bound /\ P i).
  Proof using each.
    unfold some_below. generalize (least_spec bound test). destruct (least bound test) as [i|].
    - intros [below found]. split; trivial. exists i. split; [exact below | apply each, found].
    - intros none. split; [discriminate|]. intros [i [below found]]. apply each in found. rewrite none in found; trivial.
  Qed.
  Lemma decides_all_below : decides (all_below bound test) (forall i, i < bound -> P i).
  Proof using each.
    unfold all_below, some_below. generalize (least_spec bound (fun i => negb (test i))). destruct (least _ _) as [i|].
    - intros [below found]. split; [discriminate|]. intros all. apply all, each in below. rewrite below in found. exact found.
    - intros none. split; trivial. intros _ i below. apply each, negb_false_iff, none, below.
  Qed.
End Quantifiers.

Lemma decides_some_up_to bound {test P} : (forall i, decides (test i) (P i)) ->
  decides (some_up_to bound test) (exists i, i <= bound /\ P i).
Proof.
  intros each. apply (iff_trans (decides_some_below _ each)).
  split; intros [i [below found]]; exists i; (split; [lia | exact found]).
Qed.
Lemma decides_all_up_to bound {test P} : (forall i, decides (test i) (P i)) ->
  decides (all_up_to bound test) (forall i, i <= bound -> P i).
Proof.
  intros each. apply (iff_trans (decides_all_below _ each)). split; intros all i below; apply all; lia.
Qed.

Lemma decides_nat_equal a b : decides (a =? b) (a = b). Proof. apply N.eqb_eq. Qed.
Lemma decides_nat_less a b : decides (a <? b) (a < b). Proof. apply N.ltb_lt. Qed.
Lemma decides_nat_at_most a b : decides (a <=? b) (a <= b). Proof. apply N.leb_le. Qed.
Lemma decides_int_equal a b : decides (a =? b)%Z (a = b). Proof. apply Z.eqb_eq. Qed.
Lemma decides_int_less a b : decides (a <? b)%Z (a < b)%Z. Proof. apply Z.ltb_lt. Qed.
Lemma decides_int_at_most a b : decides (a <=? b)%Z (a <= b)%Z. Proof. apply Z.leb_le. Qed.

Lemma same_verdict {a b A B} : decides a A -> decides b B -> (A <-> B) -> a = b.
Proof. unfold decides. intros. apply eq_true_iff_eq. tauto. Qed.

Definition verified : true = true := eq_refl.
