(* The arithmetic rule. A certificate combines the premises and the denied conclusion into a false
   fact on constants. It is only replayed here: there is no search. *)
Inductive natural :=
  | NatAtom (i : positive) | NatConst (n : N)
  | NatAdd (a b : natural) | NatMul (a b : natural) | NatPow (a : natural) (n : N).
Inductive integer :=
  | IntAtom (i : positive) | IntConst (z : Z) | Embed (a : natural) | IntOpp (a : integer)
  | IntAdd (a b : integer) | IntSub (a b : integer) | IntMul (a b : integer) | IntPow (a : integer) (n : N).
Variant relation := Less | AtMost | Equal.
Variant comparison := Absurd | OnNat (r : relation) (a b : natural) | OnInt (r : relation) (a b : integer).

(* A step refers to an earlier fact by how far back it is, counting from 1. *)
Variant multiple := Times (factor : Z) (i : positive).
Variant step :=
  | Natural (a : natural) | Square (a : integer) | Product (i j : positive) | Multiple (a : integer) (i : positive)
  | Sum (multiples : list multiple) | Cut (i : positive) (divisor : Z).

Fixpoint item {T} (default : T) (items : list T) (i : positive) : T :=
  match items with [] => default | x :: rest => match i with xH => x | _ => item default rest (Pos.pred i) end end.

(* A fact says that a polynomial is zero, or that it is not negative. *)
Variant fact := Fact (is_equation : bool) (polynomial : EnvRing.Pol Z).
Definition constant (z : Z) := EnvRing.Pc z.
Definition nothing := Fact true (constant 0).
(* The test of equality that the library's lemmas speak of. Its name depends on the version. *)
Definition same_coefficient := ltac:(match type of ZMicromega.ZSORaddon with _ ?test Z.leb _ _ _ _ => exact test end).
Definition times := EnvRing.Pmul 0%Z 1%Z Z.add Z.mul same_coefficient.

Fixpoint natural_polynomial (a : natural) : EnvRing.PExpr Z :=
  match a with
  | NatAtom i => EnvRing.PEX (xO i)
  | NatConst n => EnvRing.PEc (Z.of_N n)
  | NatAdd a b => EnvRing.PEadd (natural_polynomial a) (natural_polynomial b)
  | NatMul a b => EnvRing.PEmul (natural_polynomial a) (natural_polynomial b)
  | NatPow a n => EnvRing.PEpow (natural_polynomial a) n
  end.
Fixpoint integer_polynomial (a : integer) : EnvRing.PExpr Z :=
  match a with
  | IntAtom i => EnvRing.PEX (xI i)
  | IntConst z => EnvRing.PEc z
  | Embed a => natural_polynomial a
  | IntOpp a => EnvRing.PEopp (integer_polynomial a)
  | IntAdd a b => EnvRing.PEadd (integer_polynomial a) (integer_polynomial b)
  | IntSub a b => EnvRing.PEsub (integer_polynomial a) (integer_polynomial b)
  | IntMul a b => EnvRing.PEmul (integer_polynomial a) (integer_polynomial b)
  | IntPow a n => EnvRing.PEpow (integer_polynomial a) n
  end.
Definition expand a := ZMicromega.normZ (integer_polynomial a).

Definition compare r a b :=
  match r with
  | Less => Fact false (expand (IntSub (IntSub b a) (IntConst 1)))
  | AtMost => Fact false (expand (IntSub b a))
  | Equal => Fact true (expand (IntSub b a))
  end.
Definition read c :=
  match c with
  | Absurd => nothing
  | OnNat r a b => compare r (Embed a) (Embed b)
  | OnInt r a b => compare r a b
  end.
Definition deny r a b :=
  match r with
  | Less => [compare AtMost b a]
  | AtMost => [compare Less b a]
  | Equal => [compare Less a b; compare Less b a]
  end.
Definition denials c :=
  match c with
  | Absurd => [nothing]
  | OnNat r a b => deny r (Embed a) (Embed b)
  | OnInt r a b => deny r a b
  end.

Definition multiply '(Fact e p) '(Fact f q) := Fact (e || f) (times p q).
Definition add_multiple factor '(Fact e p) '(Fact f q) :=
  if e || (0 <=? factor)%Z then Fact (e && f) (ZMicromega.padd (times p (constant factor)) q) else nothing.
Definition cut '(Fact e p) divisor :=
  let q := ZMicromega.Zdiv_pol p divisor in
  match ZMicromega.psub p (times q (constant divisor)) with
  | EnvRing.Pc r =>
      if (0 <=? r)%Z && (r <? divisor)%Z then if e && (0 <? r)%Z then Fact false (constant (-1)) else Fact e q else nothing
  | _ => nothing
  end.
Definition perform facts s :=
  let earlier := item nothing facts in
  match s with
  | Natural a => Fact false (expand (Embed a))
  | Square a => Fact false (expand (IntMul a a))
  | Product i j => multiply (earlier i) (earlier j)
  | Multiple a i => match earlier i with Fact true p => Fact true (times (expand a) p) | _ => nothing end
  | Sum multiples => fold_right (fun '(Times factor i) => add_multiple factor (earlier i)) nothing multiples
  | Cut i divisor => cut (earlier i) divisor
  end.
Definition is_absurd f :=
  match f with Fact e (EnvRing.Pc z) => if e then negb (z =? 0)%Z else (z <? 0)%Z | _ => false end.
Fixpoint refutes facts steps :=
  match steps with [] => is_absurd (item nothing facts 1) | s :: rest => refutes (perform facts s :: facts) rest end.
Fixpoint refute_each facts denied (refutations : list (list step)) :=
  match denied, refutations with
  | [], _ => true
  | d :: others, steps :: rest => refutes (d :: facts) steps && refute_each facts others rest
  | _, _ => false
  end.

Section Meaning.
  Variables (naturals : list N) (integers : list Z).

  Fixpoint natural_value (a : natural) : N :=
    match a with
    | NatAtom i => item 0 naturals i
    | NatConst n => n
    | NatAdd a b => natural_value a + natural_value b
    | NatMul a b => natural_value a * natural_value b
    | NatPow a n => natural_value a ^ n
    end.
  Fixpoint integer_value (a : integer) : Z :=
    match a with
    | IntAtom i => item 0%Z integers i
    | IntConst z => z
    | Embed a => Z.of_N (natural_value a)
    | IntOpp a => (- integer_value a)%Z
    | IntAdd a b => (integer_value a + integer_value b)%Z
    | IntSub a b => (integer_value a - integer_value b)%Z
    | IntMul a b => (integer_value a * integer_value b)%Z
    | IntPow a n => pow (integer_value a) n
    end.
  Definition meaning c : Prop :=
    match c with
    | Absurd => False
    | OnNat r a b => match r with Less => N.lt | AtMost => N.le | Equal => eq end (natural_value a) (natural_value b)
    | OnInt r a b => match r with Less => Z.lt | AtMost => Z.le | Equal => eq end (integer_value a) (integer_value b)
    end.
  Fixpoint entails premises conclusion : Prop :=
    match premises with [] => meaning conclusion | p :: rest => meaning p -> entails rest conclusion end.

  Open Scope Z_scope.
  Let atoms i := match i with xO i => Z.of_N (item 0%N naturals i) | xI i => item 0 integers i | xH => 0 end.
  Let value := ZMicromega.eval_pol atoms.
  Let is_true '(Fact e p) := if e then value p = 0 else 0 <= value p.

  Lemma value_expand a : value (expand a) = integer_value a.
  Proof.
    unfold value, expand. rewrite <- ZMicromega.eval_pol_norm, <- ZMicromega.Zeval_expr_compat.
    assert (on_nat : forall n, ZMicromega.Zeval_expr atoms (natural_polynomial n) = Z.of_N (natural_value n)).
    { induction n; cbn [natural_polynomial natural_value ZMicromega.Zeval_expr];
        rewrite ?N2Z.inj_add, ?N2Z.inj_mul, ?N2Z.inj_pow; (reflexivity || congruence). }
    induction a; cbn [integer_polynomial integer_value ZMicromega.Zeval_expr];
      rewrite ?pow_spec; (reflexivity || congruence).
  Qed.
  Lemma value_times p q : value (times p q) = value p * value q.
  Proof.
    apply (EnvRing.Pmul_ok Zsth Zeqe (Rth_ARth Zsth Zeqe Zth) (RingMicromega.SORrm ZMicromega.ZSORaddon)).
  Qed.
  Lemma value_constant z : value (constant z) = z. Proof. reflexivity. Qed.

  Lemma add_multiple_true factor f g : is_true f -> is_true g -> is_true (add_multiple factor f g).
  Proof.
    destruct f as [e p], g as [f q]. unfold add_multiple.
    assert (sum : value (ZMicromega.padd (times p (constant factor)) q) = value p * factor + value q).
    { rewrite <- (value_constant factor) at 2. rewrite <- value_times. apply ZMicromega.eval_pol_add. }
    destruct e, f, (Z.leb_spec 0 factor); cbn [is_true orb andb]; rewrite ?sum; (reflexivity || nia).
  Qed.
  Lemma cut_true f divisor : is_true f -> is_true (cut f divisor).
  Proof.
    destruct f as [e p]. unfold cut. generalize (ZMicromega.Zdiv_pol p divisor). intros q.
    generalize (ZMicromega.eval_pol_sub atoms p (times q (constant divisor))). fold value.
    destruct (ZMicromega.psub _ _) as [r| |]; try reflexivity.
    rewrite value_times, !value_constant. intros rest.
    destruct (Z.leb_spec 0 r), (Z.ltb_spec r divisor); try reflexivity.
    assert (value q < 0 -> value q * divisor <= - divisor) by nia.
    assert (0 < value q -> 0 < value q * divisor) by nia.
    assert (value q = 0 -> value q * divisor = 0) by nia.
    destruct e, (Z.ltb_spec 0 r); cbn [is_true andb]; rewrite ?value_constant; lia.
  Qed.
  Lemma item_true facts : Forall is_true facts -> forall i, is_true (item nothing facts i).
  Proof. induction 1; intros i; [reflexivity|]. destruct i; cbn [item]; auto. Qed.
  Lemma perform_true facts s : Forall is_true facts -> is_true (perform facts s).
  Proof.
    intros all. pose proof (item_true _ all) as earlier. destruct s as [a|a|i j|a i|multiples|i divisor]; cbn [perform].
    - cbn [is_true]. rewrite value_expand. apply N2Z.is_nonneg.
    - cbn [is_true]. rewrite value_expand. apply Z.square_nonneg.
    - generalize (earlier i) (earlier j). destruct (item _ _ i) as [[|] p], (item _ _ j) as [[|] q];
        cbn [is_true multiply orb]; rewrite value_times; nia.
    - generalize (earlier i). destruct (item _ _ i) as [[|] p]; [|reflexivity]. cbn [is_true]. rewrite value_times. nia.
    - induction multiples as [|[]]; [reflexivity | apply add_multiple_true; auto].
    - apply cut_true, earlier.
  Qed.
  Lemma refutes_sound steps : forall facts, Forall is_true facts -> refutes facts steps = true -> False.
  Proof.
    induction steps as [|s rest ih]; intros facts all; cbn [refutes]; [|apply ih; auto using perform_true].
    generalize (item_true _ all 1%positive). destruct (item _ _ _) as [e [z| |]]; try discriminate.
    cbn [is_true is_absurd]. change (value (EnvRing.Pc z)) with z. destruct e, (Z.eqb_spec z 0), (Z.ltb_spec z 0); (discriminate || lia).
  Qed.
  Lemma read_true c : meaning c -> is_true (read c).
  Proof. destruct c as [|[] a b|[] a b]; [contradiction|..]; cbn [meaning read compare is_true]; rewrite value_expand; cbn [integer_value]; lia. Qed.
  Lemma denials_complete c : meaning c \/ Exists is_true (denials c).
  Proof.
    destruct c as [|[] a b|[] a b]; [right; left; reflexivity|..]; cbn [meaning denials deny compare];
      rewrite !Exists_cons, Exists_nil; cbn [is_true]; rewrite !value_expand; cbn [integer_value]; lia.
  Qed.

  Theorem arithmetic premises conclusion refutations :
    refute_each (map read premises) (denials conclusion) refutations = true -> entails premises conclusion.
  Proof.
    intros check. assert (sound : Forall is_true (map read premises) -> meaning conclusion).
    { intros all. destruct (denials_complete conclusion) as [|denied]; [assumption | exfalso].
      revert refutations check. induction denied as [d others yes|d others _ ih]; intros [|steps rest]; try discriminate;
        intros [first second]%andb_prop; [exact (refutes_sound _ _ (Forall_cons _ yes all) first) | exact (ih _ second)]. }
    clear check. induction premises; cbn [entails map] in *; auto using read_true.
  Qed.
  Close Scope Z_scope.
End Meaning.
Global Strategy expand [entails meaning natural_value integer_value item].
