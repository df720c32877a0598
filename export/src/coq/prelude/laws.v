(* The laws of the built-in operations. *)
Lemma law_zero t : t + 1 = 0 -> False. Proof. lia. Qed.
Lemma law_successor t u : t + 1 = u + 1 -> t = u. Proof. lia. Qed.
Lemma law_add_successor t u : t + (u + 1) = t + 1 + u. Proof. lia. Qed.
Lemma law_multiply_successor t u : t * (u + 1) = t * u + t. Proof. ring. Qed.
Lemma law_subtraction t u : u <= t /\ t - u + u = t \/ t < u /\ t - u = 0. Proof. lia. Qed.
Lemma law_clamping z : (0 <= z)%Z /\ Z.of_N (Z.to_N z) = z \/ (z < 0)%Z /\ Z.to_N z = 0. Proof. lia. Qed.

Lemma law_nat_division t u :
  t = u * (t / u) + t mod u /\ (u = 0 /\ t / u = 0 \/ 0 <= t mod u /\ (t mod u < u \/ t mod u + u < 0)).
Proof.
  split; [apply N.div_mod'|]. destruct (N.eq_dec u 0) as [->|positive]; [left; destruct t; auto|].
  right. split; [apply N.le_0_l | left; apply N.mod_lt, positive].
Qed.

Lemma law_int_division t u :
  (t = u * div t u + rem t u /\ (u = 0 /\ div t u = 0 \/ 0 <= rem t u /\ (rem t u < u \/ rem t u + u < 0)))%Z.
Proof.
  unfold div, rem. split.
  - rewrite Z.mul_assoc, Z.sgn_abs. apply Z_div_mod_eq_full.
  - destruct (Z.eq_dec u 0) as [->|]; [auto|]. generalize (Z.mod_pos_bound t (Z.abs u)). lia.
Qed.

Lemma law_int_power_of_sum t u v : pow t (u + v) = (pow t u * pow t v)%Z.
Proof. rewrite !pow_spec, N2Z.inj_add. apply Z.pow_add_r; lia. Qed.
Lemma law_power_of_embedding t u : Z.of_N (t ^ u) = pow (Z.of_N t) u.
Proof. rewrite pow_spec. apply N2Z.inj_pow. Qed.

Lemma law_conditional {T b D} (d : decides b D) (t u : T) :
  D /\ (if b then t else u) = t \/ ~ D /\ (if b then t else u) = u.
Proof. generalize (holds d) (fails d). destruct b; auto. Qed.
