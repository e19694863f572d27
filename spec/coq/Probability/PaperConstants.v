(** The paper's constants are tuned, with a whole logarithm to spare. *)

From SoHLoB Require Export Rate.
Local Open Scope R_scope.

Lemma e_between : 2 <= exp 1 <= 3.
Proof. pose proof (exp_ineq1_le 1); pose proof exp_le_3; lra. Qed.

Lemma exponent_at_least C q :
  valid_constants C -> 0 < q -> 5 * q <= rho C -> 0.21 * q ^ 2 <= lambda1 C * gamma C ->
  2.5 * q ^ 2 <= exponent C.
Proof.
  intros (_ & _ & ?) ? ? ?; unfold exponent; set (s := sqrt _);
    pose proof (spread_between (lambda1 C)).
  assert (0.45 * q <= s).
  { rewrite <- (sqrt_pow2 (0.45 * q)) by lra; apply sqrt_le_1_alt, Rmin_glb; nra. }
  eapply Rle_trans; [|apply Rmult_le_compat_l; [nra | apply Rmax_r]].
  unfold Rdiv at 1; rewrite <- Rmult_assoc; apply at_most_div; [nra|]; clearbody s.
  assert (25 * q ^ 2 <= rho C ^ 2) by nra; assert (2.25 * q ^ 2 <= rho C * s) by nra.
  assert (spread (lambda1 C) * s <= s) by nra.
  assert (25 * q ^ 2 * (spread (lambda1 C) * s) <= rho C ^ 2 * s) by (apply Rmult_le_compat; nra);
    nra.
Qed.

Lemma windows_at_most C x y :
  valid_constants C -> 1 <= rho C -> 0 <= x <= y -> 0 <= sqrt (lambda1 C * x) / rho C <= sqrt y.
Proof.
  intros (_ & _ & ?) ? ?; pose proof (sqrt_pos (lambda1 C * x)).
  assert (sqrt (lambda1 C * x) <= sqrt y) by (apply sqrt_le_1_alt; nra).
  split; [apply at_most_div | apply div_at_most]; nra.
Qed.

Section Paper.
  Context {n d : nat} (Hn : (1 <= n)%nat) (Hd : (1 <= d)%nat).
  Context {lambda0 delta : R} {C : constants R} (Hdelta : 0 < delta <= 1).
  Local Notation N := (INR (Nat.max n d)).
  Local Notation K := (INR (most_rounds n d)).
  Local Notation nd := (INR n * INR d).
  Local Notation Lambda := (paper_log n d delta).

  Lemma paper_events : 24 <= exp Lambda /\ exp Lambda * delta = 24 * nd * (sqrt N * K).
  Proof.
    pose proof (sizes_in_order Hn Hd); assert (1 <= sqrt N * K) by nra.
    assert (24 <= 24 * INR n * INR d * sqrt N * K / delta) by (apply at_most_div; nra).
    unfold paper_log; rewrite exp_ln by lra; split; [easy | field; lra].
  Qed.

  Lemma paper_log_at_least_1 : 1 <= Lambda.
  Proof. left; apply exp_lt_inv; pose proof paper_events; pose proof e_between; lra. Qed.

  Lemma paper_rho_squared :
    0 <= paper_rho n d delta /\ 32 * Lambda <= paper_rho n d delta ^ 2 <= 72 * Lambda.
  Proof.
    pose proof paper_log_at_least_1; pose proof e_between; pose proof (sqrt_pos (8 * Lambda)).
    assert (4 <= exp 1 ^ 2 <= 9) by nra; unfold paper_rho;
      rewrite Rpow_mult_distr, pow2_sqrt by lra; nra.
  Qed.

  Hypothesis Hpaper : paper_constants n d lambda0 delta C.

  Lemma paper_sizes :
    31 * Lambda <= rho C ^ 2 <= 74 * Lambda /\ 0.21 * Lambda <= lambda1 C * gamma C <= Lambda.
  Proof.
    destruct Hpaper as ([_ (_ & _ & ?) _ _] & ? & ?); pose proof paper_log_at_least_1.
    split; [pose proof paper_rho_squared; split; nra|]; pose proof e_between;
      assert (4 <= exp 1 ^ 2 <= 9) by nra.
    set (g := paper_gamma _ _ _ _) in *.
    assert (lambda1 C * g * exp 1 ^ 2 = 2 * Lambda) by (unfold g, paper_gamma; field; lra).
    assert (2 / 9 * Lambda <= lambda1 C * g <= Lambda / 2)
      by (set (v := lambda1 C * g) in *; split; nra).
    split; nra.
  Qed.

  (** The paper needs 2·exp(−Λ) for each sum, and its constants give at most 2·exp(−2Λ). *)
  Lemma paper_miss : miss C * (288 * nd * (sqrt N * K)) <= delta.
  Proof.
    pose proof paper_sizes; pose proof paper_log_at_least_1; destruct paper_events as [? events].
    pose proof (constants_valid _ _ _ _ (proj1 Hpaper)) as valid.
    assert (miss C * (exp Lambda * exp Lambda) <= 2).
    { unfold miss; rewrite Rmult_assoc, <- !exp_plus; rewrite <- (Rmult_1_r 2) at 2;
        rewrite <- exp_0.
      apply Rmult_le_compat_l, exp_le; [lra|]; pose proof (pow2_sqrt Lambda);
        pose proof (sqrt_lt_R0 Lambda).
      enough (2.5 * sqrt Lambda ^ 2 <= exponent C) by lra.
      apply exponent_at_least; try easy; try lra; destruct valid; nra. }
    pose proof (miss_positive C); assert (0 < miss C * exp Lambda) by nra.
    assert (12 * miss C * exp Lambda <= 1) by nra.
    replace (288 * nd * _) with (12 * (exp Lambda * delta)) by lra; nra.
  Qed.

  (** The form in which Lemmas C.1 and C.5 use it. *)
  Lemma paper_misses count bound :
    0 <= bound -> count <= bound * (288 * nd * (sqrt N * K)) -> count * miss C <= bound * delta.
  Proof. pose proof paper_miss; pose proof (miss_positive C); nra. Qed.

  Lemma paper_constants_are_tuned : tuned n d lambda0 delta C.
  Proof.
    split; [apply Hpaper | pose proof paper_sizes; pose proof paper_log_at_least_1; lra |].
    destruct Hpaper as [[_ valid Hrho _] _]; pose proof (sizes_in_order Hn Hd).
    pose proof (windows_at_most C N N valid Hrho); replace (delta / 2) with (/ 2 * delta) by lra.
    apply paper_misses; [lra|]; unfold sums_per_round; assert (0 < K * nd) by nra; nra.
  Qed.

  Lemma paper_bound_for_xi (E Q : set) :
    size E <= INR n ->
    size E * size Q * (5 + sqrt (lambda1 C * size E) / rho C) * miss C
      <= size Q * delta / (12 * K * INR d).
  Proof.
    intros; destruct Hpaper as [[_ valid Hrho _] _]; pose proof (sizes_in_order Hn Hd).
    pose proof (le_INR _ _ Hd : 1 <= _); pose proof (le_INR _ _ (Nat.le_max_l n d)).
    pose proof (pos_INR (length E)); pose proof (pos_INR (length Q)).
    pose proof (windows_at_most C (size E) N valid Hrho).
    replace (size Q * delta / _) with (size Q / (12 * K * INR d) * delta) by (field; lra).
    apply paper_misses; [apply at_most_div; nra|]; set (w := sqrt _ / _) in *.
    replace (size Q / _ * _) with (size Q * (INR n * (24 * sqrt N))) by (field; lra).
    assert (size E * (5 + w) <= INR n * (24 * sqrt N)) by (apply Rmult_le_compat; lra); nra.
  Qed.

  Lemma paper_bound_for_xi_env : INR n * (INR d * miss C) <= delta / (12 * K * sqrt N).
  Proof.
    pose proof (sizes_in_order Hn Hd);
      replace (delta / _) with (1 / (12 * K * sqrt N) * delta) by (field; lra).
    rewrite <- Rmult_assoc; apply paper_misses; [apply at_most_div; nra|].
    replace (1 / _ * _) with (24 * nd) by (field; lra); lra.
  Qed.
End Paper.

Lemma tuned_for_more {n d lambda0 delta delta' C} :
  tuned n d lambda0 delta' C -> delta' <= delta -> tuned n d lambda0 delta C.
Proof. intros [] ?; split; easy || lra. Qed.

Lemma paper_constants_are_admissible n d lambda0 delta delta' C :
  (1 <= n)%nat -> (1 <= d)%nat -> lambda0 <= ln (INR n * INR d) -> 0 < delta <= 1 ->
  delta / 2 <= delta' <= delta -> paper_constants n d lambda0 delta' C ->
  admissible n d lambda0 delta C.
Proof.
  intros Hn Hd Hlog Hdelta Hhalf Hpaper; assert (Hdelta' : 0 < delta' <= 1) by lra.
  pose proof (conj (effort_positive _ _ _ _ (proj1 Hpaper)) Hlog) as Heffort.
  split; [apply (tuned_for_more (paper_constants_are_tuned Hn Hd Hdelta' Hpaper)); lra|].
  split; [easy|].
  pose proof (paper_sizes Hn Hd Hdelta' Hpaper); pose proof (paper_log_at_least_1 Hn Hd Hdelta').
  enough (paper_log n d delta' <= 9 * ln (INR n * INR d / delta)) by lra.
  apply (log_is_at_most_9L Hn Hd Heffort Hdelta); [easy|]; pose proof (sizes_in_order Hn Hd).
  assert (1 <= sqrt (INR (Nat.max n d)) * INR (most_rounds n d)) by nra; split; nra.
Qed.
