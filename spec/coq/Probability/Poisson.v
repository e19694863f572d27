(** The Poisson law is a law, and is 0 with chance exp(−μ). *)

From SoHLoB Require Export Laws.
Local Open Scope R_scope.

Lemma limit_is u l : Un_cv u l -> limit u = l.
Proof.
  intros H; unfold limit; destruct (ClassicalDedekindReals.sig_not_dec _) as [c|c].
  - destruct (R_complete _ _); cbn; eauto using UL_sequence.
  - destruct c; apply CV_Cauchy; now exists l.
Qed.

Lemma constant_converges c : Un_cv (fun _ => c) c.
Proof. intros e ?; exists 0%nat; intros; now rewrite R_dist_eq. Qed.

Section Poisson.
  Variable mu : R.
  Hypothesis mu_nonneg : 0 <= mu.

  Let weight N := / INR (fact N) * mu ^ N.
  Let series (f : nat -> R) := sum_f_R0 (fun N => weight N * f N).

  Lemma weight_nonneg N : 0 <= weight N.
  Proof. apply Rmult_le_pos; [left; apply Rinv_0_lt_compat, INR_fact_lt_0 | now apply pow_le]. Qed.

  Lemma poisson_is f l : Un_cv (series f) l -> poisson mu f = exp (- mu) * l.
  Proof. now intros <-%limit_is. Qed.

  Lemma series_const c : Un_cv (series (fun _ => c)) (c * exp mu).
  Proof.
    apply Un_cv_ext with (fun N => c * sum_f_R0 weight N); [intros; apply scal_sum|].
    apply CV_mult; [apply constant_converges | exact (proj2_sig (exist_exp mu))].
  Qed.

  Lemma series_linear c f g l l' :
    Un_cv (series f) l -> Un_cv (series g) l' ->
    Un_cv (series (fun N => c * f N + g N)) (c * l + l').
  Proof.
    intros; apply Un_cv_ext with (fun N => c * series f N + series g N).
    - intros N; unfold series; rewrite scal_sum, <- plus_sum; apply sum_eq; intros; ring.
    - auto using CV_plus, CV_mult, constant_converges.
  Qed.

  Lemma series_converges f : bounded f -> exists l, Un_cv (series f) l.
  Proof.
    intros [B H].
    destruct (Rseries_CV_comp (fun N => Rabs (weight N * f N)) (fun N => weight N * B)) as [l Hl].
    - intros N; pose proof (weight_nonneg N); specialize (H N); split_Rabs; nra.
    - eexists; apply series_const.
    - destruct (cv_cauchy_2 _ (cauchy_abs _ (cv_cauchy_1 _ (exist _ l Hl)))); eauto.
  Qed.

  Lemma poisson_is_law : is_law (poisson mu).
  Proof.
    split.
    - rewrite (poisson_is _ _ (series_const 1)), exp_Ropp; field; apply Rgt_not_eq, exp_pos.
    - intros c f g [l Hf]%series_converges [l' Hg]%series_converges.
      rewrite (poisson_is _ _ (series_linear c _ _ _ _ Hf Hg)), (poisson_is _ _ Hf),
        (poisson_is _ _ Hg).
      ring.
    - intros f g [l Hf]%series_converges [l' Hg]%series_converges H.
      rewrite (poisson_is _ _ Hf), (poisson_is _ _ Hg); apply Rmult_le_compat_l;
        [left; apply exp_pos|].
      refine (Rle_cv_lim _ Hf Hg); intros; apply sum_Rle;
        auto using Rmult_le_compat_l, weight_nonneg.
  Qed.

  Lemma poisson_unless_zero c :
    poisson mu (fun N => match N with O => 0 | _ => c end) = (1 - exp (- mu)) * c.
  Proof.
    rewrite (poisson_is _ (c * exp mu - c)); [rewrite exp_Ropp; field; apply Rgt_not_eq, exp_pos|].
    apply Un_cv_ext with (fun N => series (fun _ => c) N - c).
    - unfold series; induction n; cbn [sum_f_R0]; [unfold weight; cbn|]; lra.
    - auto using CV_minus, series_const, constant_converges.
  Qed.
End Poisson.
