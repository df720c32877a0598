(* The checker compares formulas up to computation, and its computation is not Coq's.
   Each of its steps is an equation here. *)
Lemma view_succ n : view (n + 1) = Succ n.
Proof. unfold view. destruct (n + 1) eqn:E; [lia | f_equal; lia]. Qed.
Lemma view_offset n k j : j + 1 = k -> view (n + k) = Succ (n + j).
Proof. intros <-. rewrite N.add_assoc. apply view_succ. Qed.

Definition view_numeral n s (same : view n = s) := same.

Lemma if_true {T b} (x y : T) : b = true -> held (if b then x else y) = held x. Proof. intros ->. reflexivity. Qed.
Lemma if_false {T b} (x y : T) : b = false -> held (if b then x else y) = held y. Proof. intros ->. reflexivity. Qed.

Lemma small_power a n : ((a <=? 1) && (0 <? n)) = true -> a ^ n = a.
Proof.
  intros [small%N.leb_le positive%N.ltb_lt]%andb_prop.
  destruct (N.eq_dec a 0) as [->|]; [apply N.pow_0_l; lia | replace a with 1 by lia; apply N.pow_1_l].
Qed.

(* A sum is brought to the form base + offset, or to a numeral. *)
Lemma offset_none t : t = t + 0. Proof. lia. Qed.
Lemma offset_both {t u a b i j} k : t = a + i -> u = b + j -> i + j = k -> t + u = a + b + k. Proof. lia. Qed.
Lemma offset_left {t u a i j} k : t = a + i -> u = j -> i + j = k -> t + u = a + k. Proof. lia. Qed.
Lemma offset_right {t u b i j} k : t = i -> u = b + j -> i + j = k -> t + u = b + k. Proof. lia. Qed.
Lemma offset_only {t u i j} k : t = i -> u = j -> i + j = k -> t + u = k. Proof. lia. Qed.

(* Congruences. Those under a binder need no functional extensionality. *)
Lemma same_call {A B} {f g : A -> B} {x y} : f = g -> x = y -> f x = g y.
Proof. intros -> ->. reflexivity. Qed.
Lemma same_let {A B} {f g : A -> B} {x y} : x = y -> (forall z, f z = g z) -> f x = g y.
Proof. intros -> same. apply same. Qed.
Lemma same_if {T a b} {x x' y y' : T} :
  a = b -> (a = true -> x = x') -> y = y' -> held (if a then x else y) = held (if b then x' else y').
Proof. intros <- yes no. unfold held. destruct a; auto. Qed.
Lemma same_view {T n n'} {zero zero' : T} {succ succ'} :
  n = n' -> zero = zero' -> (forall m, m < n -> succ m = succ' m) ->
  held match view n with Zero => zero | Succ m => succ m end =
  held match view n' with Zero => zero' | Succ m => succ' m end.
Proof. intros <- first second. destruct n; [exact first | apply second; lia]. Qed.
Lemma guard_passed {a b} : (a <? b) = true -> a < b. Proof. apply N.ltb_lt. Qed.

Module Truth.
  Definition same_refl := iff_refl.
  Lemma same_equal {A B : Prop} : A = B -> A <-> B. Proof. intros ->. reflexivity. Qed.
  Lemma same_true {A : Prop} : A -> A <-> True. Proof. tauto. Qed.
  Lemma same_false {T} {t u v w : T} : t = v -> u = w -> v <> w -> t = u <-> False. Proof. intros -> ->. tauto. Qed.
  Definition same_atom {A B} := @same_equal A B.
  Lemma same_and {A A' B B'} : A <-> A' -> B <-> B' -> A /\ B <-> A' /\ B'. Proof. tauto. Qed.
  Lemma same_or {A A' B B'} : A <-> A' -> B <-> B' -> A \/ B <-> A' \/ B'. Proof. tauto. Qed.
  Lemma same_implies {A A' B B'} : A <-> A' -> B <-> B' -> (A -> B) <-> (A' -> B'). Proof. tauto. Qed.
  Lemma same_all {T} {A B : T -> Prop} : (forall x, A x <-> B x) -> (forall x, A x) <-> (forall x, B x).
  Proof. firstorder. Qed.
  Lemma same_some {T} {A B : T -> Prop} : (forall x, A x <-> B x) -> (exists x, A x) <-> (exists x, B x).
  Proof. firstorder. Qed.
End Truth.

(* Coq is never asked to compute with these, except on closed terms. *)
Global Strategy 100 [N.add N.sub N.mul N.div N.modulo N.pow N.lt N.le N.eqb N.ltb N.leb Z.of_N Z.to_N
  Z.add Z.sub Z.mul Z.opp Z.lt Z.le Z.eqb Z.ltb Z.leb div rem pow view recurse least].
