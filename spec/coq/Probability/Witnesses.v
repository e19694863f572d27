(** The premises about the constants can be met: at every size, and by a run on 1,500 rows. *)

From SoHLoB Require Export Estimators Rationals ProvedConstants Comparisons.
Local Open Scope R_scope.

Lemma rational_between a b : a < b -> exists q : Q, a <= Q2R q <= b.
Proof.
  intros; destruct (archimed (1 / (b - a))) as [Hfine _]; set (k := up _) in *.
  assert (1 / (b - a) * (b - a) = 1) by (field; lra); assert (0 < IZR k) as Hk by nra.
  destruct (archimed (a * IZR k)); exists (Qmake (up (a * IZR k)) (Z.to_pos k)).
  unfold Q2R; cbn [Qnum Qden]; rewrite Z2Pos.id by now apply lt_IZR.
  split; [apply at_most_div | apply div_at_most]; nra.
Qed.

Section AnySize.
  Variables (n d : nat) (lambda0 delta : R).
  Hypotheses (Hn : (1 <= n)%nat) (Hd : (1 <= d)%nat).
  Hypotheses (Heffort : 0 < lambda0) (Hdelta : 0 < delta <= 1).
  Local Notation lambda := (observed_fraction n d lambda0).
  Local Notation N := (INR (Nat.max n d)).

  Lemma exact_paper_constants :
    paper_constants n d lambda0 delta
      (Constants (paper_rho n d delta) (paper_gamma n d delta lambda) lambda).
  Proof.
    pose proof (observed_fraction_between n d _ Heffort);
      pose proof (paper_log_at_least_1 Hn Hd Hdelta).
    assert (1 <= paper_rho n d delta) by (pose proof (paper_rho_squared Hn Hd Hdelta); nra).
    assert (0 < paper_gamma n d delta lambda).
    { apply Rdiv_lt_0_compat, Rmult_lt_0_compat, pow_lt, exp_pos; lra. }
    repeat split; cbn [rho gamma lambda1]; rewrite ?Rminus_diag_eq, ?Rabs_R0 by easy; lra.
  Qed.

  Lemma rational_fraction_exists :
    exists q, 0 < Q2R q <= 1 /\ Rabs (Q2R q - lambda) * sqrt N <= Q2R q / 1000000.
  Proof.
    pose proof (observed_fraction_between n d _ Heffort);
      destruct (sizes_in_order Hn Hd) as (_ & [? _] & _).
    set (error := lambda / (2000000 * sqrt N));
      assert (error * sqrt N = lambda / 2000000) by (unfold error; field; lra).
    assert (0 < error <= lambda / 2) by (split; nra).
    destruct (rational_between (lambda - error) lambda) as [q ?]; [lra|]; exists q; split;
      [lra | split_Rabs; nra].
  Qed.

  Lemma rational_proved_constants_exist :
    exists C, proved_constants n d lambda0 delta (real_constants C).
  Proof.
    destruct rational_fraction_exists as (q & Hq & ?);
      destruct (proved_rho_spec Hn Hd Hdelta Hq) as (_ & _ & ? & _).
    destruct (rational_between (proved_rho n d delta (Q2R q)) (1.01 * proved_rho n d delta (Q2R q)))
      as [r ?]; [lra|].
    set (g := 4 * Q2R r ^ 2 / Q2R q); assert (Q2R q * g = 4 * Q2R r ^ 2) by (unfold g; field; lra).
    assert (4 <= Q2R q * g) by nra; assert (0 < g) by nra; clearbody g.
    destruct (rational_between g (2 * g)) as [g' ?]; [lra|].
    exists (Constants r g' q); repeat split; cbn [real_constants rho gamma lambda1]; try lra; nra.
  Qed.
End AnySize.

(** * The halves of rational levels *)

Lemma halves_can_be_listed (half : level R -> level R) ls :
  (forall l, exists l', real_level l' = half (real_level l)) ->
  exists halves, lists_halves half (map real_level ls) (map real_level halves).
Proof.
  intros rational; induction ls as [|l ls [halves [? ? complete]]]; [exists []; split; cbn; easy|].
  destruct (rational l) as [l' Hl'], (classic (valid_level (real_level l')));
    [exists (l' :: halves) | exists halves];
    (split; cbn [map length]; auto with arith); intros ? [<-|]; rewrite <- ?Hl'; cbn; auto; tauto.
Qed.

Lemma rational_halves l :
  (exists l', real_level l' = lower_half (real_level l)) /\
  (exists l', real_level l' = upper_half (real_level l)).
Proof.
  set (h := (tolerance l * 0.5)%Q); assert (Q2R h = Q2R (tolerance l) / 2) as Hh.
  { unfold h; rewrite Q2R_mult; unfold Q2R at 2; cbn; lra. }
  split; [exists (Level (threshold l - h)%Q h) | exists (Level (threshold l + h)%Q h)];
    unfold real_level; cbn [threshold tolerance]; now rewrite ?Q2R_minus, ?Q2R_plus, Hh.
Qed.

(** * 1,500 rows and columns, with λ₀ = log(nd) and δ = 0.05 *)

Definition constants_for_1500 : constants Q := Constants 5.79%Q 375%Q 0.3580375576%Q.

Lemma INR_1500 : INR 1500 = 1500.
Proof. now rewrite INR_IZR_INZ. Qed.

Lemma rounds_for_1500 : INR (most_rounds 1500 1500) = 11.
Proof. now rewrite INR_IZR_INZ. Qed.

Lemma real_constants_for_1500 : real_constants constants_for_1500 = Constants 5.79 375 0.3580375576.
Proof.
  unfold real_constants; cbn [rho gamma lambda1 constants_for_1500]; f_equal; unfold Q2R; cbn; lra.
Qed.

Lemma fraction_for_1500 :
  0.3580375575 <= observed_fraction 1500 1500 (ln (1500 * 1500)) <= 0.3580375577.
Proof.
  unfold observed_fraction; rewrite effort_per_sample_eq, rounds_for_1500; set (y := exp _).
  assert (power : y ^ 33 = / (1500 * 1500)).
  { unfold y; rewrite <- (exp_ln (1500 * 1500)) at 2 by lra.
    rewrite <- exp_times, <- exp_Ropp; f_equal; cbn [INR]; lra. }
  assert (0 < y) by apply exp_pos; clearbody y; split; apply Rnot_lt_le; intros ?.
  - assert (below : (1 - 0.3580375575) ^ 33 <= y ^ 33) by (apply pow_incr; lra);
      rewrite power in below; lra.
  - assert (above : y ^ 33 <= (1 - 0.3580375577) ^ 33) by (apply pow_incr; lra);
      rewrite power in above; lra.
Qed.

Lemma exp_24_at_least : 22000000000 <= exp 24.
Proof.
  assert (2.7 <= exp 1).
  { replace 1 with (INR 80 * 0.0125) by (rewrite INR_IZR_INZ; cbn; lra); rewrite exp_times.
    apply Rle_trans with ((81 / 80) ^ 80);
      [lra | apply pow_incr; pose proof (exp_ineq1_le 0.0125); lra]. }
  replace 24 with (INR 24 * 1) by (cbn; lra); rewrite exp_times.
  apply Rle_trans with (2.7 ^ 24); [lra | apply pow_incr; lra].
Qed.

Lemma miss_for_1500 : miss (real_constants constants_for_1500) <= 2 / 22000000000.
Proof.
  rewrite real_constants_for_1500; unfold miss; rewrite exp_Ropp.
  apply Rmult_le_compat_l, Rinv_le_contravar; try lra; eapply Rle_trans;
    [apply exp_24_at_least | apply exp_le].
  unfold exponent; cbn [rho gamma lambda1]; set (bernstein := sqrt _ / _).
  pose proof (Rmax_l (2 * 0.3580375576) bernstein); lra.
Qed.

Lemma admissible_for_1500 :
  admissible 1500 1500 (ln (1500 * 1500)) 0.05 (real_constants constants_for_1500).
Proof.
  pose proof miss_for_1500; pose proof (miss_positive (real_constants constants_for_1500)).
  rewrite real_constants_for_1500 in *; pose proof fraction_for_1500.
  assert (logs : forall x, 2 <= x -> 2 / 3 <= ln x)
    by (intros x ?%ln_le; pose proof ln_2_at_least; lra).
  pose proof (logs (1500 * 1500)); pose proof (logs (1500 * 1500 / 0.05)).
  assert (roots : forall x y, 0 <= y -> x <= y ^ 2 -> 0 <= sqrt x <= y).
  { intros x y ? ?; split; [apply sqrt_pos | rewrite <- (sqrt_pow2 y); auto using sqrt_le_1_alt]. }
  pose proof (roots 1500 39); pose proof (roots (0.3580375576 * 1500) 24).
  repeat split; unfold sums_per_round; cbn [rho gamma lambda1];
    rewrite ?Nat.max_id, ?INR_1500, ?rounds_for_1500; try lra; [split_Rabs|]; nra.
Qed.

Lemma large_for_1500 : large (real_constants constants_for_1500) (1 / 2) (range 1500) = true.
Proof.
  apply large_true; rewrite real_constants_for_1500, range_length, INR_1500; cbn [rho lambda1]; lra.
Qed.
